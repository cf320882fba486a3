import type { ReactNode } from "react";
import type { Field, RootField } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { useRead } from "../api/use-read.ts";
import type { Edits } from "../edits/use-edits.ts";
import { useNotify } from "../ui/toasts.tsx";
import { changesOf } from "./changes.ts";
import { blankDrafts } from "./draft.ts";
import type { NewRowProps } from "./form-context.ts";
import { keyAmong, makeRow } from "./make-row.ts";
import { Missing } from "./missing.tsx";
import { RowForm } from "./row-form.tsx";

const TYPE_BY_NAME: RootField = { name: "__type", args: { name: "String!" }, live: false };

/** The form that creates a row. */
export function NewRow({ type, place, given, typed, title, note, onMade, onClose }: NewRowProps): ReactNode {
  const session = useSession();
  const notify = useNotify();
  const create = type.operations.create!;
  // Only the input type knows what must be given: a default, a generated key or a shared column excuses a field.
  const { value, errors } = useRead<{ inputFields: { name: string; type: { kind: string } }[] }>(
    {
      root: TYPE_BY_NAME,
      args: { name: create.args.input },
      selection: [["inputFields", ["name", ["type", ["kind"]]]]],
    },
    "once",
  );
  if (!value) return errors && <Missing type={type} errors={errors} onClose={onClose} />;

  const needed = value.inputFields.filter((field) => field.type.kind === "NON_NULL").map(({ name }) => name);
  const fields = type.fields.filter(({ name }) => value.inputFields.some((field) => field.name === name));

  async function run({ drafts }: Edits): Promise<void> {
    const input = changesOf(fields, drafts, undefined, needed);
    const made = await makeRow(session, type, create, { input }, keyAmong(type, input));
    notify(`Created the ${type.name}.`);
    onMade(made);
  }

  function placeholderOf(field: Field): string {
    if (needed.includes(field.name)) return "required";
    return type.key.includes(field) ? "generated" : field.required ? "" : "null";
  }

  return (
    <RowForm
      scope={{ place, type }}
      title={title ?? `New ${type.name}`}
      note={note}
      fields={fields}
      editable={fields}
      values={{ ...blankDrafts(fields), ...given }}
      typed={typed}
      placeholderOf={placeholderOf}
      save={{ verb: "Create", run }}
      onClose={onClose}
    />
  );
}
