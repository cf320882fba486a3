import { isClosed } from "../../../schema/ends.ts";
import type { RelationField, StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { visibilityOf } from "../../api/visibility.ts";
import { badInput } from "../../base/engine-error.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";

// What a schema says of changing a field or a type also holds through the other side of a relation.

/** A field that no update may set is not to be changed from the other side of its relation either. */
export function mustBeChangeable(
  unit: UnitOfWork,
  field: RelationField | undefined,
  type: StoredType,
  key: RowKey,
  holdsIt: boolean,
): void {
  if (
    !field ||
    !(field.immutable || (holdsIt && !visibilityOf(field, unit.execution.caller.system).update)) ||
    unit.changes.isNew(type, key)
  )
    return;
  throw badInput(
    `${field.owner.name}.${field.name} cannot be changed once the row has been created, from either side of the relation.`,
  );
}

/** `@model(update: false)` holds through a relation too. */
export function mustBeUpdatable(unit: UnitOfWork, field: RelationField, type: StoredType, key: RowKey): void {
  if (type.operations.update || isClosed(field) || unit.changes.isNew(type, key)) return;
  throw badInput(
    `A ${type.name} cannot be updated, so its links cannot be changed through ${field.owner.name}.${field.name} either.`,
  );
}
