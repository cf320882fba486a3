import type { End, StoredField, StoredType } from "../../../schema/model.ts";
import { columnsOf, oppositeField } from "../../../schema/ends.ts";
import type { RowKey } from "../../api/keys.ts";
import { idOf } from "../../base/id-of.ts";
import { allowed } from "../../plan/visible-rows.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { guardsOf } from "./guarded-columns.ts";
import { matches } from "./lookups.ts";
import { closedSide } from "./other-side.ts";
import { isBarredRoles } from "./account-rows.ts";

// What a clone copies: only what the caller could have put in a create.

export async function couldSet(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  field: StoredField,
): Promise<boolean> {
  if (!field.visible.create || isBarredRoles(unit, field)) return false;
  for (const guard of new Set([field, ...guardsOf(type, columnsOf(field))])) {
    if (!unit.execution.caller.rulesFor(guard, "CREATE")) continue;
    const holds = await matches(unit, type, key, `sets ${idOf(guard)}`, (planning) =>
      allowed(planning, guard, "CREATE", type),
    );
    if (!holds) return false;
  }
  return true;
}

/** Within an embedded object, only a rule that holds on every row lets a field be written. */
export function couldSetWithin({ execution: { caller } }: UnitOfWork, field: StoredField): boolean {
  return field.visible.create && (caller.rulesFor(field, "CREATE")?.some(({ where }) => !where) ?? true);
}

export async function couldLink(unit: UnitOfWork, end: End, partner: RowKey): Promise<boolean> {
  const opposite = oppositeField(end);
  if (closedSide(end)) return false;
  if (!opposite || !unit.execution.caller.rulesFor(opposite, "UPDATE")) return true;
  return Boolean(
    await matches(unit, end.target, partner, `links ${idOf(opposite)}`, (planning) =>
      allowed(planning, opposite, "UPDATE", end.target),
    ),
  );
}
