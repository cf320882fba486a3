import {
  useId,
  useLayoutEffect,
  useRef,
  useState,
  type FocusEvent,
  type KeyboardEvent,
  type ReactNode,
} from "react";
import type { Row } from "../api/client.ts";
import type { Field } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { placeOf } from "../edits/place.ts";
import { useEdits } from "../edits/use-edits.ts";
import { changesOf } from "../form/changes.ts";
import { Clash } from "../form/clash.tsx";
import { draftsOf } from "../form/draft.ts";
import { Control } from "../form/field-editor.tsx";
import { FormScopeContext } from "../form/form-context.ts";
import { problemsOf } from "../form/problems.ts";
import { isConflict, updateRow } from "../form/update-row.ts";
import type { Summary } from "../rows/summary.ts";
import { Button } from "../ui/button.tsx";
import { useNotify } from "../ui/toasts.tsx";
import { useTask } from "../ui/use-task.ts";

interface CellEditorProps {
  readonly field: Field;
  /** It is live, and so may change under the edit. */
  readonly row: Row;
  readonly summary: Summary;
  /** Is told whether the focus is still here, to be given back. */
  readonly onClose: (refocus: boolean) => void;
}

/** Edits one value over its cell. Enter saves, as does leaving it, and Escape does not. */
export function CellEditor({ field, row, summary, onClose }: CellEditorProps): ReactNode {
  const session = useSession();
  const notify = useNotify();
  const task = useTask();
  const noteId = useId();
  const { type, key, label } = summary;
  const place = placeOf(session, type, label, JSON.stringify(key));
  const edits = useEdits(place, [field], draftsOf([field], row));
  // The version that the edit started from, until a conflict has been shown.
  const [start, setStart] = useState<Row | undefined>(row);
  const { byPath, general } = problemsOf(task.error, type, [field]);
  const problem = byPath.get(field.name) ?? general;

  const box = useRef<HTMLDivElement>(null);
  const closed = useRef(false);
  useLayoutEffect(() => {
    const input =
      box.current!.querySelector<HTMLElement>("input, textarea") ?? box.current!.querySelector("select");
    input?.focus({ preventScroll: true });
    if (input instanceof HTMLInputElement || input instanceof HTMLTextAreaElement) input.select();
    box.current!.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, []);

  function close(): void {
    closed.current = true;
    edits.undo(field);
    onClose(box.current?.contains(document.activeElement) ?? false);
  }

  async function save(): Promise<void> {
    // A date that is half filled in reads as empty, and would be stored as null.
    if (box.current!.querySelector("input")?.validity.badInput) throw new Error("The value is not complete.");
    if (edits.touched.length === 0) return close();
    // A change to another field, such as the cell that was just left, is on show and is no conflict.
    const read = edits.clashing.length > 0 ? (start ?? row) : row;
    try {
      await updateRow(session, type, read, changesOf([field], edits.drafts, edits.before, []));
    } catch (error) {
      if (!isConflict(error)) throw error;
      setStart(undefined);
      session.noteWrite();
      throw new Error("Not saved: someone else changed this row meanwhile. Check it, and save again.", {
        cause: error,
      });
    }
    notify(`Saved ${label}.`);
    close();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const target = event.target as Element;
    if (event.defaultPrevented || event.nativeEvent.isComposing || !box.current!.contains(target)) return;
    if (event.key === "Escape") close();
    else if (event.key === "Enter" && !event.shiftKey && !target.closest("button")) void task.run(save);
    else return;
    event.preventDefault();
  }

  function onBlur({ relatedTarget }: FocusEvent): void {
    // Another window, or a form that this opened, is no leaving. Nor is an error overruled by a click elsewhere.
    const stays =
      !document.hasFocus() || box.current!.contains(relatedTarget) || document.querySelector("dialog");
    if (!stays && !closed.current && !task.error && edits.clashing.length === 0) void task.run(save);
  }

  const draft = edits.drafts[field.name] ?? null;
  return (
    <div
      ref={box}
      className="cell-editor field"
      role="group"
      aria-label={`Edit ${field.name} of ${label}`}
      tabIndex={-1}
      {...{ onKeyDown, onBlur }}
    >
      <FormScopeContext value={{ place, type, row: summary }}>
        <Control
          aria-label={field.name}
          aria-invalid={problem !== ""}
          aria-describedby={noteId}
          placeholder={field.required ? "" : "null"}
          {...{ field, draft }}
          path={field.name}
          problems={byPath}
          onDraft={(typed) => edits.set(field, typed)}
        />
      </FormScopeContext>
      <p id={noteId} className="problem" role={problem ? "alert" : undefined}>
        {problem}
      </p>
      {edits.clashing.length > 0 && !task.busy && (
        <Clash field={field} value={row[field.name]} onTake={close} />
      )}
      <div className="cell-actions">
        {!field.required && field.kind !== "relation" && (
          <Button tone="quiet" onClick={() => edits.set(field, null)}>
            Set to null
          </Button>
        )}
        <Button onClick={close}>Cancel</Button>
        <Button tone="primary" onClick={() => task.run(save)}>
          Save
        </Button>
      </div>
    </div>
  );
}
