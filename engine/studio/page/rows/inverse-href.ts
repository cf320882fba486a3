import { fieldNamed, type RelationField, type RowType } from "../api/model.ts";
import { stepText } from "../filter/path.ts";
import { relatedHref } from "../table/view.ts";

/** The table of a to-many's rows. Undefined where they have no field by which to filter on their owner. */
export function inverseHref(owner: RowType, field: RelationField, key: unknown): string | undefined {
  const target = field.targets[0]!;
  const back = fieldNamed(target, field.inverse);
  if (field.abstract || !target.operations.page || back?.kind !== "relation" || !back.filterable)
    return undefined;
  return relatedHref(target, [stepText(back, owner)], key);
}
