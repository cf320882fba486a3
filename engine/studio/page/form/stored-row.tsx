import { useState, type ReactNode } from "react";
import { requestOf } from "../api/call.ts";
import type { Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { forgetForm } from "../edits/kept-forms.ts";
import { placeOf } from "../edits/place.ts";
import type { Edits } from "../edits/use-edits.ts";
import { rowCall } from "../rows/key-filter.ts";
import { summaryOf } from "../rows/summary.ts";
import { withoutRefused } from "../rows/without-refused.ts";
import { Button } from "../ui/button.tsx";
import { useNotify } from "../ui/toasts.tsx";
import { changesOf } from "./changes.ts";
import { draftsOf } from "./draft.ts";
import { formSelection, isEditable } from "./form-selection.ts";
import { DeleteButton, RestoreButton } from "./row-actions.tsx";
import { RowForm } from "./row-form.tsx";
import { isConflict, updateRow } from "./update-row.ts";

interface StoredRowProps {
  readonly type: RowType;
  readonly fields: readonly Field[];
  readonly read: Row;
  readonly deleted: boolean;
  readonly onCopy: (row: string) => void;
  readonly onClose: () => void;
}

/** The form that changes a row. Only the fields that were touched are sent, so others' changes to the rest stay. */
export function StoredRow({ type, fields, read, deleted, onCopy, onClose }: StoredRowProps): ReactNode {
  const session = useSession();
  const notify = useNotify();
  const [stored, setStored] = useState(read);
  const row = summaryOf(type, stored);
  const id = JSON.stringify(row.key);
  const place = placeOf(session, type, row.label, id);
  const updatable = !deleted && type.operations.update !== undefined;
  const editable = fields.filter((field) => updatable && isEditable(type, field, stored[field.name]));

  async function run({ drafts, before, touched }: Edits): Promise<void> {
    if (touched.length === 0) return onClose();
    try {
      await updateRow(session, type, stored, changesOf(touched, drafts, before, []));
    } catch (error) {
      throw isConflict(error) ? await catchUp(error) : error;
    }
    notify(`Saved ${row.label}.`);
    onClose();
  }

  /** Puts the row as it now is under the edits, and says what changed. */
  async function catchUp(conflict: unknown): Promise<unknown> {
    const request = requestOf("query", rowCall(type, row.key, formSelection(type, fields))!);
    const { data, errors } = await session.client.send<{ result: { nodes: Row[] } }>("graphql", request);
    const latest = withoutRefused(data?.result, errors)?.nodes[0];
    if (!latest) return conflict;
    setStored(latest);
    const changed = editable
      .map(({ name }) => name)
      .filter((name) => JSON.stringify(latest[name]) !== JSON.stringify(stored[name]));
    return new Error(
      `Not saved: someone else changed ${changed.join(", ") || "this row"} after you opened it. ` +
        "The form now shows their version, with your changes on top. Check it, and save again.",
    );
  }

  function placeholderOf({ name, required }: Field): string {
    if (!Object.hasOwn(stored, name)) return "unchanged";
    return required ? "" : "null";
  }

  function gone(): void {
    forgetForm(place.id);
    onClose();
  }
  const subject = { type, keys: [row.key], name: row.label, onDone: gone };

  return (
    <RowForm
      scope={{ place, type, row }}
      title={row.label}
      fields={fields}
      editable={editable}
      values={draftsOf(editable, stored)}
      stored={stored}
      placeholderOf={placeholderOf}
      actions={
        <>
          <DeleteButton {...subject} deleted={deleted} />
          {deleted && <RestoreButton {...subject} />}
          {!deleted && type.operations.create && (
            <Button icon="copy" onClick={() => onCopy(id)}>
              Duplicate
            </Button>
          )}
        </>
      }
      save={updatable ? { verb: "Save", run } : undefined}
      onClose={onClose}
    />
  );
}
