import { useEffect, useState, type ReactNode } from "react";
import type { Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { write } from "../api/write.ts";
import { inverseHref } from "../rows/inverse-href.ts";
import { isSelectedWhole } from "../rows/selection.ts";
import { keyEntries, summaryOf } from "../rows/summary.ts";
import { Button } from "../ui/button.tsx";
import { Confirm } from "../ui/confirm.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";
import { useNotify } from "../ui/toasts.tsx";
import { useTask } from "../ui/use-task.ts";
import { changesOf } from "./changes.ts";
import { blankDrafts, draftsOf } from "./draft.ts";
import { FieldEditor } from "./field-editor.tsx";
import { FixedField } from "./fixed-field.tsx";
import { problemsOf } from "./problems.ts";
import { DeleteButton, RestoreButton } from "./row-actions.tsx";

export const LINKS_SHOWN = 20;

interface RowFormProps {
  readonly type: RowType;
  readonly fields: readonly Field[];
  /** Left out for a new row. */
  readonly stored?: Row;
  /** The fields that a new row must be given. */
  readonly needed: readonly string[];
  readonly deleted: boolean;
  readonly onClose: () => void;
}

/** Creates or changes one row. Only the fields that were touched are sent, so others' changes to the rest stay. */
export function RowForm({ type, fields, stored, needed, deleted, onClose }: RowFormProps): ReactNode {
  const session = useSession();
  const notify = useNotify();
  const task = useTask();
  const root = deleted ? undefined : stored ? type.operations.update : type.operations.create;
  const summary = stored && summaryOf(type, stored);
  const editable = fields.filter((field) => root && (!stored || isEditable(type, field)));

  const [initial] = useState(() => (stored ? draftsOf(editable, stored) : blankDrafts(editable)));
  const [drafts, setDrafts] = useState(initial);
  const [leaving, setLeaving] = useState(false);
  const touched = editable.some(({ name }) => drafts[name] !== initial[name]);
  const problems = problemsOf(task.error, type, editable);

  useEffect(() => {
    if (task.error) document.querySelector<HTMLElement>('dialog [aria-invalid="true"]')?.focus();
  }, [task.error]);

  async function save(): Promise<void> {
    if (!root || (stored && !touched)) return onClose();
    const changes = changesOf(editable, drafts, stored && initial, needed);
    const version = fields.find(({ kept }) => kept === "version");
    const naming = summary && {
      ...keyEntries(type, summary.key),
      ...(version && { [version.name]: stored[version.name] }),
    };
    await write(session, root, { input: { ...naming, ...changes } });
    notify(summary ? `Saved ${summary.label}.` : `Created the ${type.name}.`);
    onClose();
  }

  function placeholderOf(field: Field): string {
    if (stored) return field.readable ? (field.required ? "" : "null") : "unchanged";
    if (needed.includes(field.name)) return "required";
    return type.key.includes(field) ? "generated" : field.required ? "" : "null";
  }

  const close = (): void => (touched ? setLeaving(true) : onClose());
  const subject = summary && { type, keys: [summary.key], name: summary.label, onDone: onClose };

  return (
    <Dialog
      kind="drawer"
      title={summary?.label ?? `New ${type.name}`}
      onClose={close}
      onSubmit={() => task.run(save)}
      actions={
        <>
          <Notice tone="error">{problems.general}</Notice>
          {subject && <DeleteButton {...subject} deleted={deleted} />}
          {subject && deleted && <RestoreButton {...subject} />}
          <span className="spacer" />
          <Button onClick={close}>Cancel</Button>
          {root && (
            <Button type="submit" tone="primary" disabled={task.busy}>
              {stored ? "Save" : "Create"}
            </Button>
          )}
        </>
      }
    >
      {fields.map((field) => {
        const value = stored?.[field.name];
        const more = summary &&
          field.kind === "relation" &&
          field.list &&
          (value as unknown[] | null)?.length === LINKS_SHOWN && (
            <p className="hint">
              These are the first {LINKS_SHOWN}.{" "}
              {inverseHref(type, field, summary.key) && (
                <a href={inverseHref(type, field, summary.key)}>See all</a>
              )}
            </p>
          );
        if (!editable.includes(field)) {
          return (
            field.readable && (
              <FixedField key={field.name} field={field} value={value}>
                {more}
              </FixedField>
            )
          );
        }
        return (
          <FieldEditor
            key={field.name}
            field={field}
            draft={drafts[field.name] ?? null}
            placeholder={placeholderOf(field)}
            problem={problems.byField.get(field.name)}
            onDraft={(draft) => setDrafts((others) => ({ ...others, [field.name]: draft }))}
          >
            {more}
          </FieldEditor>
        );
      })}
      {leaving && (
        <Confirm
          title="Discard your changes?"
          verb="Discard"
          onConfirm={onClose}
          onClose={() => setLeaving(false)}
        >
          They have not been saved.
        </Confirm>
      )}
    </Dialog>
  );
}

function isEditable(type: RowType, field: Field): boolean {
  return field.updatable && !field.kept && !type.key.includes(field) && isSelectedWhole(field);
}
