import { typeText, type Field } from "../api/model.ts";
import type { Draft, Drafts } from "../form/draft.ts";
import { freeze, isSameFrozen, isStorable, thaw } from "./frozen-draft.ts";
import { editsAt, keepEdit, useKeptForms, type Place } from "./kept-forms.ts";

export interface Edits {
  /** The row's values, with the edits laid over them. */
  readonly drafts: Drafts;
  /** What the drafts are changes to. A field that was not touched has the very same value in both. */
  readonly before: Drafts;
  readonly touched: readonly Field[];
  /** The touched fields that someone else has also changed since. */
  readonly clashing: readonly Field[];
  set(field: Field, draft: Draft): void;
  undo(field: Field): void;
}

/** The unsaved edits at a place, over a row's values. Those may be newer than the edits are. */
export function useEdits(place: Place, fields: readonly Field[], values: Drafts): Edits {
  useKeptForms();
  const editOf = (field: Field) =>
    editsAt(place.id).find((edit) => edit.field === field.name && edit.type === typeText(field));
  const frozenValue = (field: Field): unknown => freeze(field, values[field.name] ?? null);

  const touched = fields.filter(
    (field) => editOf(field) && !isSameFrozen(editOf(field)!.draft, frozenValue(field)),
  );
  const thawed = (some: readonly Field[], side: "draft" | "before"): Drafts =>
    Object.fromEntries(some.map((field) => [field.name, thaw(field, editOf(field)![side])]));
  // A to-many is saved as the links that were added and removed, so others' links stay and cannot clash.
  const toMany = touched.filter((field) => field.kind === "relation" && field.list);

  return {
    drafts: { ...values, ...thawed(touched, "draft") },
    before: { ...values, ...thawed(toMany, "before") },
    touched,
    clashing: touched.filter(
      (field) => !toMany.includes(field) && !isSameFrozen(editOf(field)!.before, frozenValue(field)),
    ),
    set(field, typed) {
      const [draft, value] = [freeze(field, typed), frozenValue(field)];
      if (isSameFrozen(draft, value)) return keepEdit(place, field.name);
      const { before } = editOf(field) ?? { before: value };
      const storable = isStorable(field, [before, draft]);
      keepEdit(place, field.name, { field: field.name, type: typeText(field), before, draft, storable });
    },
    undo: (field) => keepEdit(place, field.name),
  };
}
