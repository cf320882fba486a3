import { holdingEnd } from "../../../schema/ends.ts";
import type { LinkSide, Reference, Storage, StoredType } from "../../../schema/model.ts";
import { isDigitString, isJsonNumber } from "../../../schema/scalars/storages.ts";
import type { RowKey } from "../../api/keys.ts";
import { EngineError } from "../../base/engine-error.ts";
import { uuidV7 } from "../../base/uuid.ts";
import type { ParentReference, UnitOfWork, Values } from "../context/unit-of-work.ts";
import { mustBeReferable } from "./exact-rows.ts";
import { requirePartner } from "./integrity.ts";

/** Sets a reference's columns, or clears them. */
export function point(values: Values, { columns, to }: Reference, partner: RowKey | null): void {
  if (partner) mustBeReferable(to, partner);
  for (const [index, column] of columns.entries())
    values.set(column, partner ? partner[index] : column.required ? placeholder(column.storage) : null);
}

/** Once a reference has left a row, or been cleared, the fields on both sides may have become empty. */
export function requireAfterParting(
  unit: UnitOfWork,
  reference: Reference,
  holder: RowKey | undefined,
  target: RowKey | undefined,
): void {
  const { from, to, field, inverse, columns } = reference;
  if (holder && (field?.required || columns[0]!.required)) {
    requirePartner(
      unit,
      from as StoredType,
      holder,
      field?.ends ?? [holdingEnd(reference)],
      field?.name ?? columns[0]!.name,
    );
  }
  if (target && inverse?.required && !inverse.list)
    requirePartner(unit, to, target, inverse.ends, inverse.name);
}

/** The reference by which the rows of a `through` type point at one side of their link. */
export function referenceAt(through: StoredType, { columns }: LinkSide): Reference {
  return through.references.find((reference) => reference.columns[0] === columns[0])!;
}

export function parentReference(relation: Reference, key: RowKey | null): ParentReference {
  return { end: { kind: "holds", target: relation.to, relation }, key };
}

let placeholders = 0;

/** A required column cannot be null even for a moment, so it points at nothing until the operation mends it. */
function placeholder(storage: Storage): unknown {
  if (storage === "text") return uuidV7();
  const number = -(2 ** 31) + (++placeholders % 2 ** 24);
  if (isJsonNumber(storage)) return number;
  if (isDigitString(storage)) return String(number);
  throw new EngineError(
    "RELATION_VIOLATION",
    "A required relation would be left empty. Connect it to another row instead.",
  );
}
