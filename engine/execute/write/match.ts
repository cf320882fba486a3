import type { StoredType, Unique } from "../../../schema/model.ts";
import { details, EngineError } from "../../base/engine-error.ts";
import { describeRow, uniqueNamed, valuesIn, type RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import { idOf } from "../../base/id-of.ts";
import { guardedEnds, showsLinksOf } from "../../plan/naming-links.ts";
import type { Filter } from "../../plan/plan.ts";
import type { Planning } from "../../plan/planning.ts";
import { forbidden } from "../../plan/visible-rows.ts";
import { exists, findKey, keyGroup, matches } from "./lookups.ts";
import { guardedByRow } from "./permissions.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { taken } from "./violations.ts";
import { requireVisibleBefore } from "./visible-before.ts";

/** The row that a unique input names, or else `NOT_FOUND`. */
export async function findVisible(unit: UnitOfWork, type: StoredType, where: Entries): Promise<RowKey> {
  const unique = uniqueNamed(type, where);
  mustReadFields(unit, type, unique);
  const key = await findKey(unit, type, unique, valuesIn(unique.fields, where), "visible");
  function missing(): EngineError {
    const given = unique.fields.map(({ name }) => `${name} ${JSON.stringify(where[name])}`).join(" and ");
    return new EngineError("NOT_FOUND", `There is no ${type.name} with ${given}.`);
  }
  if (!key || !(await showsNaming(unit, type, unique, key))) throw missing();
  requireVisibleBefore(unit, type, key, missing);
  return key;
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
  if (key && !unit.changes.isNew(type, key)) {
    const inTheWay = (): EngineError => taken(type, unique.fields);
    if (!(await exists(unit, type, key, "visible", true)) || !(await showsNaming(unit, type, unique, key)))
      throw inTheWay();
    requireVisibleBefore(unit, type, key, inTheWay);
  }
  if (!key && type.deletedAt && unique === keyGroup(type)) await refuseDeleted(unit, type, values);
  return key;
}

/** The same, for the `where` of a `connectOrCreate`. */
export function matchWhere(unit: UnitOfWork, type: StoredType, where: Entries): Promise<RowKey | null> {
  const unique = uniqueNamed(type, where);
  return matchExisting(unit, type, unique, valuesIn(unique.fields, where));
}

/** A soft-deleted row keeps its key. Only a caller who may see that row is told so. */
async function refuseDeleted(unit: UnitOfWork, type: StoredType, values: RowKey): Promise<void> {
  if (!unit.execution.caller.may(type, "DELETE")) return;
  const key = await findKey(unit, type, keyGroup(type), values, "restorable");
  if (!key) return;
  throw new EngineError(
    "UNIQUE_VIOLATION",
    `${describeRow(type, key)} is deleted, and keeps its key. Restore it first, or delete it for good with \`force: true\`.`,
    details(type, type.key.fields),
  );
}

async function showsNaming(
  unit: UnitOfWork,
  type: StoredType,
  unique: Unique,
  key: RowKey,
): Promise<boolean> {
  if (unit.execution.caller.unrestricted || guardedEnds(type, unique).length === 0) return true;
  const shown = (planning: Planning): Filter => showsLinksOf(planning, type, unique);
  return Boolean(await matches(unit, type, key, `named by ${idOf(unique)}`, shown));
}

function mustReadFields(unit: UnitOfWork, type: StoredType, { fields }: Unique): void {
  const [guarded] = fields === type.key.fields ? [] : guardedByRow(unit, "READ", fields);
  if (guarded) throw forbidden("READ", `${type.name}.${guarded.name} on every row`);
}
