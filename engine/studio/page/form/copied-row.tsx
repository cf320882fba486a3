import type { ReactNode } from "react";
import type { Row } from "../api/client.ts";
import { fieldNamed, type Field, type RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { placeOf } from "../edits/place.ts";
import type { Edits } from "../edits/use-edits.ts";
import { keyEntries, summaryOf, type Summary } from "../rows/summary.ts";
import { useNotify } from "../ui/toasts.tsx";
import { changesOf } from "./changes.ts";
import { draftsOf } from "./draft.ts";
import { isEditable, isReadWhole } from "./form-selection.ts";
import { keyAmong, makeRow } from "./make-row.ts";
import { NewRow } from "./new-row.tsx";
import { RowForm } from "./row-form.tsx";

interface CopiedRowProps {
  readonly type: RowType;
  readonly fields: readonly Field[];
  /** The original. */
  readonly read: Row;
  readonly onMade: (row: Summary | undefined) => void;
  readonly onClose: () => void;
}

/** The form that duplicates a row. Nothing is stored until it is saved, so a unique value can be changed first. */
export function CopiedRow({ type, fields, read, onMade, onClose }: CopiedRowProps): ReactNode {
  const session = useSession();
  const notify = useNotify();
  const original = summaryOf(type, read);
  const title = `Copy of ${original.label}`;
  const place = placeOf(session, type, `a copy of ${original.label}`, "new", JSON.stringify(original.key));
  const shown = fields.filter((field) => !field.kept && !(field.kind === "relation" && field.list));
  const copied = shown.filter((field) => isCopied(type, field));

  if (!canClone(type, read)) {
    const given = copied.filter(
      (field) => !(field.kind === "scalar" && field.file) && isReadWhole(field, read[field.name]),
    );
    const note = "The copy gets the values shown here, and no other files or links.";
    return <NewRow {...{ type, place, title, note, onMade, onClose }} given={draftsOf(given, read)} />;
  }

  const changeable = shown.filter((field) => isEditable(type, field, read[field.name]));
  const editable = [...type.key, ...changeable];
  const values = { ...draftsOf(editable, {}), ...draftsOf(copied, read) };

  async function run({ drafts, before }: Edits): Promise<void> {
    const keyNames = type.generatedKey ? [] : type.key.map(({ name }) => name);
    const as = keyAmong(type, changesOf(type.key, drafts, undefined, keyNames));
    const input = { ...keyEntries(type, original.key), ...changesOf(changeable, drafts, before, []) };
    const made = await makeRow(session, type, type.operations.clone!, { input, as }, as);
    notify(`Created a copy of ${original.label}.`);
    onMade(made);
  }

  function placeholderOf(field: Field): string {
    if (type.key.includes(field)) return type.generatedKey ? "generated" : "required";
    return field.required ? "" : "null";
  }

  return (
    <RowForm
      scope={{ place, type }}
      title={title}
      note="The copy gets these values, and the original’s many-to-many links. Rows that belong to the original stay with it."
      fields={type.fields.filter((field) => editable.includes(field) || copied.includes(field))}
      editable={editable}
      values={values}
      stored={read}
      placeholderOf={placeholderOf}
      save={{ verb: "Create", run }}
      onClose={onClose}
    />
  );
}

/**
 * `clone…` also copies files and links. But it must be able to read what it copies, and it changes only what an
 * update could, which must include all that is unique.
 */
function canClone(type: RowType, read: Row): boolean {
  const { operations, fields, key, unique } = type;
  if (fields.some((field) => !field.kept && isCopied(type, field) && !Object.hasOwn(read, field.name)))
    return false;
  const mustDiffer = fields.filter((field) => !key.includes(field) && unique.flat().includes(field.name));
  return Boolean(operations.clone && operations.update) && mustDiffer.every(({ updatable }) => updatable);
}

/** A key of one field is not copied, nor is the partner of a one-to-one, which the original would lose. */
function isCopied(type: RowType, field: Field): boolean {
  if (!field.readable || (type.key.length === 1 && type.key[0] === field)) return false;
  if (field.kind !== "relation") return true;
  const inverse = fieldNamed(field.targets[0]!, field.inverse);
  const isUnique = type.unique.some((names) => names.length === 1 && names[0] === field.name);
  return field.holds && !isUnique && (!inverse || inverse.list);
}
