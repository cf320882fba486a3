import { useEffect, useLayoutEffect, useRef, useState, type ReactNode } from "react";
import type { Row } from "../api/client.ts";
import type { Field } from "../api/model.ts";
import { editsAt, forgetForm } from "../edits/kept-forms.ts";
import { useEdits, type Edits } from "../edits/use-edits.ts";
import { Button } from "../ui/button.tsx";
import { Confirm } from "../ui/confirm.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";
import { useTask } from "../ui/use-task.ts";
import { Clash } from "./clash.tsx";
import type { Drafts } from "./draft.ts";
import { FieldEditor } from "./field-editor.tsx";
import { FixedField } from "./fixed-field.tsx";
import { FormScopeContext, type FormScope } from "./form-context.ts";
import { MoreLinks } from "./more-links.tsx";
import { problemsOf } from "./problems.ts";

interface RowFormProps {
  readonly scope: FormScope;
  readonly title: string;
  /** Stands above the fields. */
  readonly note?: string | undefined;
  readonly fields: readonly Field[];
  readonly editable: readonly Field[];
  /** What the editable fields hold before any edit. */
  readonly values: Drafts;
  /** Edits that were made before the form opened. */
  readonly typed?: Drafts | undefined;
  /** What the others hold. */
  readonly stored?: Row;
  readonly placeholderOf: (field: Field) => string;
  /** Buttons beside Cancel. */
  readonly actions?: ReactNode;
  /** Left out where nothing can be saved. If it throws, the form stays and says why. */
  readonly save?: { readonly verb: string; run(edits: Edits): Promise<void> } | undefined;
  readonly onClose: () => void;
}

/** The fields of one row, in a drawer. What is typed is kept until it is saved or discarded. */
export function RowForm(props: RowFormProps): ReactNode {
  const { scope, title, note, fields, editable, values, stored, placeholderOf, actions, save, onClose } =
    props;
  const { place, type, row } = scope;
  const task = useTask();
  const edits = useEdits(place, editable, values);
  const [resumed] = useState(() => editsAt(place.id).length > 0);
  const [leaving, setLeaving] = useState(false);
  const problems = problemsOf(task.error, type, editable);
  const first = editable.find((field) => placeholderOf(field) !== "generated");

  // Only as it opens. From then on they are kept like any other edit.
  useLayoutEffect(() => {
    const early = editable.filter(({ name }) => props.typed && Object.hasOwn(props.typed, name));
    for (const field of early) edits.set(field, props.typed![field.name]!);
  }, []);

  const footer = useRef<HTMLSpanElement>(null);
  useEffect(() => {
    if (!task.error) return;
    const form = footer.current!.closest("form")!;
    form.querySelector(".clash")?.scrollIntoView({ block: "nearest" });
    form.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus();
  }, [task.error]);

  function discard(): void {
    forgetForm(place.id);
    onClose();
  }
  const close = (): void => (edits.touched.length > 0 ? setLeaving(true) : discard());

  async function submit(): Promise<void> {
    if (!save) return close();
    await save.run(edits);
    forgetForm(place.id);
  }

  return (
    <Dialog
      kind="drawer"
      title={title}
      onClose={close}
      onSubmit={() => task.run(submit)}
      actions={
        <>
          <Notice tone="error">{problems.general}</Notice>
          {actions}
          <span ref={footer} className="spacer" />
          <Button onClick={close}>Cancel</Button>
          {save && (
            <Button type="submit" tone="primary" disabled={task.busy}>
              {save.verb}
            </Button>
          )}
        </>
      }
    >
      <Notice tone="warning">
        {resumed && edits.touched.length > 0 && "Your unsaved changes have been restored."}
      </Notice>
      {note && <p className="hint">{note}</p>}
      <FormScopeContext value={scope}>
        {fields.map((field) => {
          const value = stored?.[field.name];
          const more = row && <MoreLinks row={row} field={field} value={value} />;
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
              path={field.name}
              first={field === first}
              draft={edits.drafts[field.name] ?? null}
              placeholder={placeholderOf(field)}
              problems={problems.byPath}
              onDraft={(draft) => edits.set(field, draft)}
            >
              {more}
              {row && edits.clashing.includes(field) && (
                <Clash field={field} value={value} onTake={() => edits.undo(field)} />
              )}
            </FieldEditor>
          );
        })}
      </FormScopeContext>
      {leaving && (
        <Confirm
          title="Discard your changes?"
          verb="Discard"
          onConfirm={discard}
          onClose={() => setLeaving(false)}
        >
          <p>They have not been saved.</p>
        </Confirm>
      )}
    </Dialog>
  );
}
