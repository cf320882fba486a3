import { useEffect, useState, type ReactNode } from "react";
import { Refusal } from "../api/client.ts";
import type { RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { write } from "../api/write.ts";
import { counted } from "../rows/counted.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";
import { useNotify } from "../ui/toasts.tsx";
import { useTask } from "../ui/use-task.ts";
import { readImport, type Import } from "./read-import.ts";
import { ReadingOptions, readOptionsOf, type Flags } from "./reading-options.tsx";

const ROWS_PREVIEWED = 5;

/** Shows how a file was understood, and then stores all its rows or none, in one mutation. */
export function ImportDialog({ type, onClose }: { type: RowType; onClose: () => void }): ReactNode {
  const session = useSession();
  const notify = useNotify();
  const task = useTask();
  const [file, setFile] = useState<File>();
  const [flags, setFlags] = useState<Flags>({});
  const [updating, setUpdating] = useState(false);
  const [sent, setSent] = useState<Import>();
  const { read, problem } = useImport(type, file, flags);
  const { create, upsert } = type.operations;

  async function store(): Promise<void> {
    if (!read?.inputs.length) return;
    setSent(read);
    await write(session, updating ? upsert! : create!, { inputs: read.inputs });
    notify(`Imported ${counted(read.inputs.length, "row")}.`);
    onClose();
  }

  const refusal =
    read && read === sent && task.error instanceof Refusal && read.explain(task.error.errors[0]!);
  return (
    <Dialog
      title={`Import ${type.name} rows`}
      kind="wide"
      onClose={onClose}
      onSubmit={() => task.run(store)}
      actions={
        <>
          {upsert && (
            <label className="check spacer">
              <input type="checkbox" checked={updating} onChange={() => setUpdating(!updating)} />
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
      <p>A CSV, TSV or JSON file whose headers name fields of {type.name}. A relation is its row’s key.</p>
      <input
        type="file"
        aria-label="File"
        onChange={({ target }) => setFile(target.files?.[0])}
        // Otherwise, choosing the same file again after mending it would be no change.
        onClick={({ currentTarget }) => {
          currentTarget.value = "";
          setFile(undefined);
        }}
      />
      <Notice tone="error">{problem ?? (refusal && `Nothing was imported. ${refusal}`)}</Notice>
      <Notice tone="warning">{read?.warnings.join("\n")}</Notice>
      <ReadingOptions flags={flags} messages={problem ?? read?.warnings.join() ?? ""} onChange={setFlags} />
      {read && read.rows.length > 0 && <Preview read={read} />}
    </Dialog>
  );
}

function useImport(type: RowType, file: File | undefined, flags: Flags): { read?: Import; problem?: string } {
  const [outcome, setOutcome] = useState<{ file: File; flags: Flags; read?: Import; problem?: string }>();
  useEffect(() => {
    let wanted = true;
    if (file) {
      readImport(type, file, readOptionsOf(flags)).then(
        (read) => wanted && setOutcome({ file, flags, read }),
        (error: Error) => wanted && setOutcome({ file, flags, problem: error.message }),
      );
    }
    return () => {
      wanted = false;
    };
  }, [type, file, flags]);
  return outcome && outcome.file === file && outcome.flags === flags ? outcome : {};
}

function Preview({ read: { names, rows } }: { read: Import }): ReactNode {
  const textOf = (value: unknown): string =>
    typeof value === "string" ? value : (JSON.stringify(value) ?? "");
  return (
    <div className="preview">
      <table aria-label="The first rows, as they were read">
        <thead>
          <tr>
            {names.map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, ROWS_PREVIEWED).map((row, index) => (
            <tr key={index}>
              {names.map((name) => (
                <td key={name} className={row[name] === null ? "absent" : undefined}>
                  {textOf(row[name])}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
