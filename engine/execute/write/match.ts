import type { StoredType, Unique } from "../../../schema/model.ts";
import { EngineError } from "../../base/engine-error.ts";
import { uniqueNamed, valuesIn, type RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import { forbidden } from "../../plan/visible-rows.ts";
import { exists, findKey } from "./lookups.ts";
import { guardedByRow } from "./permissions.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { taken } from "./violations.ts";

/** The row that a unique input names, or else `NOT_FOUND`. */
export async function findVisible(unit: UnitOfWork, type: StoredType, where: Entries): Promise<RowKey> {
  const unique = uniqueNamed(type, where);
  mustReadFields(unit, type, unique);
  const key = await findKey(unit, type, unique, valuesIn(unique.fields, where), "visible");
  if (key) return key;
  const given = unique.fields.map(({ name }) => `${name} ${JSON.stringify(where[name])}`).join(" and ");
  throw new EngineError("NOT_FOUND", `There is no ${type.name} with ${given}.`);
}

/** The row that an upsert or a `connectOrCreate` meets, if any. One that the caller cannot see is only in the way. */
export async function matchExisting(
  unit: UnitOfWork,
  type: StoredType,
  unique: Unique,
  values: readonly unknown[],
): Promise<RowKey | null> {
  mustReadFields(unit, type, unique);
  const key = await findKey(unit, type, unique, values, "live");
  if (key && !unit.changes.isNew(type, key) && !(await exists(unit, type, key, "visible")))
    throw taken(type, unique.fields);
  return key;
}

/** The same, for the `where` of a `connectOrCreate`. */
export function matchWhere(unit: UnitOfWork, type: StoredType, where: Entries): Promise<RowKey | null> {
  const unique = uniqueNamed(type, where);
  return matchExisting(unit, type, unique, valuesIn(unique.fields, where));
}

function mustReadFields(unit: UnitOfWork, type: StoredType, { fields }: Unique): void {
  const [guarded] = fields === type.key.fields ? [] : guardedByRow(unit, "READ", fields);
  if (guarded) throw forbidden("READ", `${type.name}.${guarded.name} on every row`);
}
