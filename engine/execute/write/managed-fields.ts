import type { Managed, StoredField, StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { storedFields } from "../../api/members.ts";
import { columnsOf } from "../../../schema/ends.ts";
import { EngineError } from "../../base/engine-error.ts";
import { memoize } from "../../base/memoize.ts";
import { given } from "../../plan/bindings.ts";
import { claimAs } from "../../plan/claims.ts";
import { columnTerm } from "../../plan/logic.ts";
import type { Filter } from "../../plan/plan.ts";
import { exists, matches, storedKey } from "./lookups.ts";
import type { UnitOfWork, Values } from "../context/unit-of-work.ts";

const managedFields = memoize((type: StoredType) =>
  storedFields(type).filter(({ managed }) => managed && managed !== "version"),
);

/** Sets the engine's own times and authors, of the kinds named, unless a hook has set them. */
export async function stamp(
  unit: UnitOfWork,
  type: StoredType,
  values: Values,
  kinds: readonly Managed[],
  now?: string,
): Promise<void> {
  for (const field of managedFields(type)) {
    const column = columnsOf(field)[0]!;
    if (!kinds.includes(field.managed!) || values.has(column)) continue;
    const value = field.managed!.endsWith("At") ? (now ?? unit.now) : await author(unit, field);
    // A write by nobody in particular leaves a required author as it was.
    if (value === null && field.required && !kinds.includes("createdBy")) continue;
    if (value === null && field.required) {
      throw new EngineError(
        "FORBIDDEN",
        `${type.name}.${field.name} records who wrote the row, so the caller needs a token whose \`sub\` names them.`,
      );
    }
    values.set(column, value);
  }
}

/** A pipeline takes its time before its snapshot. If the row has a later one, the write runs again with a new time. */
export async function expectNoLaterStamp(unit: UnitOfWork, type: StoredType, key: RowKey): Promise<void> {
  for (const field of managedFields(type)) {
    if (field.managed !== "updatedAt") continue;
    const term = columnTerm(columnsOf(field)[0]!);
    const isLater = (): Filter => ({ kind: "test", term, test: "gt", operand: given(key.length) });
    await matches(unit, type, [...key, unit.now], `later ${field.name}`, isLater, null);
  }
}

export function hasManagedFields(type: StoredType): boolean {
  return managedFields(type).length > 0;
}

/** The caller's `sub`, as the field's value or as the key of a row that exists. */
async function author(unit: UnitOfWork, field: StoredField): Promise<unknown> {
  const holder = field.kind === "value" ? field : (field.target as StoredType).key.fields[0]!;
  if (holder.kind !== "value" || holder.type.kind === "embedded") return null;
  const value = claimAs(unit.execution.bindings.claims?.sub, holder.type) ?? null;
  if (value === null || field.kind === "value") return value;
  const key = await storedKey(unit, field.target as StoredType, [value]);
  return (await exists(unit, field.target as StoredType, key, "all", true)) ? key[0] : null;
}
