import { useCallback, useMemo, useState, type ReactNode } from "react";
import { Refusal } from "../api/client.ts";
import type { RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { write } from "../api/write.ts";
import { counted } from "../rows/counted.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";
import { useNotify } from "../ui/toasts.tsx";
import { useOutcome } from "../ui/use-outcome.ts";
import { useTask } from "../ui/use-task.ts";
import { ColumnMapper, mappingOf } from "./column-mapper.tsx";
import { layoutOf, type FileColumn } from "./file-columns.ts";
import { ImportPreview } from "./import-preview.tsx";
import { pendingImports, type PendingImport } from "./pending-imports.ts";
import { readImport, type Import, type Mapping } from "./read-import.ts";
import { ReadingChoices, readOptionsOf } from "./reading-choices.tsx";
import { withoutFlags } from "./without-flags.ts";

const NOTHING_CHOSEN: PendingImport = {
  file: undefined,
  choices: { headed: true },
  picks: new Map(),
  updating: false,
};

interface ImportDialogProps {
  /** Names it among the pending imports. */
  readonly id: string;
  readonly type: RowType;
  readonly onClose: () => void;
}

/** Maps a file's columns to fields, shows the result, and then stores all its rows or none, in one mutation. */
export function ImportDialog({ id, type, onClose }: ImportDialogProps): ReactNode {
  const session = useSession();
  const notify = useNotify();
  const task = useTask();
  const [pending, setPending] = useState(pendingImports.get(id) ?? NOTHING_CHOSEN);
  const { file, choices, picks, updating } = pending;
  const [sent, setSent] = useState<Import>();
  const { create, upsert } = type.operations;

  const { value: layout, problem: unreadable } = useOutcome(
    useCallback(
      () => file && layoutOf(type, file, readOptionsOf(choices), choices.headed),
      [type, file, choices],
    ),
  );
  const mapping = useMemo(() => mappingOf(type, layout?.columns ?? [], picks), [type, layout, picks]);
  const { value: read, problem = unreadable } = useOutcome(
    useCallback(
      () => (layout && mapping.size > 0 ? readImport(type, layout, mapping) : undefined),
      [type, layout, mapping],
    ),
  );

  function choose(change: Partial<PendingImport>): void {
    pendingImports.set(id, { ...pending, ...change });
    setPending(pendingImports.get(id)!);
  }

  async function store(): Promise<void> {
    if (!read?.inputs.length) return;
    setSent(read);
    await write(session, updating ? upsert! : create!, { inputs: read.inputs });
    notify(`Imported ${counted(read.inputs.length, "row")}.`);
    onClose();
  }

  const refusal =
    read &&
    read === sent &&
    task.error instanceof Refusal &&
    `Nothing was imported. ${read.explain(task.error.errors[0]!)}`;
  const warnings = [...(layout ? gapsIn(type, layout.columns, mapping) : []), ...(read?.warnings ?? [])];
  return (
    <Dialog
      title={`Import ${type.name} rows`}
      kind="wide"
      onClose={onClose}
      onSubmit={() => task.run(store)}
      actions={
        <>
          <Notice tone="error">{withoutFlags(problem ?? (refusal || ""))}</Notice>
          {upsert && (
            <label className="check spacer">
              <input type="checkbox" checked={updating} onChange={() => choose({ updating: !updating })} />
              Update rows whose key is already there
            </label>
          )}
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" tone="primary" disabled={!read?.inputs.length || task.busy}>
            {read ? `Import ${counted(read.inputs.length, "row")}` : "Import"}
          </Button>
        </>
      }
    >
      <p>
        Choose a CSV, TSV or JSON file, and then a field for each of its columns. A relation is its row’s key.
      </p>
      <input
        type="file"
        aria-label="File"
        onChange={({ target }) => choose({ file: target.files?.[0] })}
        // Otherwise, choosing the same file again after mending it would be no change.
        onClick={({ currentTarget }) => {
          currentTarget.value = "";
          choose({ file: undefined });
        }}
      />
      {file && (
        <ReadingChoices
          choices={choices}
          problem={problem ?? ""}
          onChange={(changed) => choose({ choices: changed })}
        />
      )}
      {file && layout && <h3 className="import-heading">The columns of {file.name}</h3>}
      {layout && (
        <ColumnMapper
          {...{ type, mapping, picks }}
          columns={layout.columns}
          onPicks={(changed) => choose({ picks: changed })}
        />
      )}
      <Notice tone="warning">{warnings.map(withoutFlags).join("\n")}</Notice>
      {read && read.rows.length > 0 && <ImportPreview read={read} />}
    </Dialog>
  );
}

/** The columns that have no field, and the fields that need a column and have none. */
function gapsIn(type: RowType, columns: readonly FileColumn[], mapping: Mapping): string[] {
  const headers = columns.filter(({ id }) => !mapping.has(id)).map(({ header }) => header);
  const needed = type.fields
    .filter((field) => field.creatable && field.required && !field.list && field.default === undefined)
    .filter(
      (field) => !(type.generatedKey && type.key[0] === field) && ![...mapping.values()].includes(field),
    );
  return [
    headers.length > 0 && `These columns are left out: ${headers.join(", ")}.`,
    needed.length > 0 &&
      `These required fields have no column: ${needed.map(({ name }) => name).join(", ")}.`,
  ].filter((gap) => gap !== false);
}
