import type { Kept, StoredField, StoredType } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { columnsOf } from "../../../schema/ends.ts";
import { EngineError } from "../../base/engine-error.ts";
import { memoize } from "../../base/memoize.ts";
import { converted } from "../../plan/claims.ts";
import { exists } from "./lookups.ts";
import type { Unit, Values } from "../context/unit.ts";

const keptFields = memoize((type: StoredType) =>
  storedFields(type).filter(({ kept }) => kept && kept !== "version"),
);

/** Sets the engine's own times and authors, of the kinds named, unless a hook has set them. */
export async function stamp(
  unit: Unit,
  type: StoredType,
  values: Values,
  kinds: readonly Kept[],
  now?: string,
): Promise<void> {
  for (const field of keptFields(type)) {
    const column = columnsOf(field)[0]!;
    if (!kinds.includes(field.kept!) || values.has(column)) continue;
    const value = field.kept!.endsWith("At") ? (now ?? unit.now) : await author(unit, field);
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

export function hasKeptFields(type: StoredType): boolean {
  return keptFields(type).length > 0;
}

/** The caller's `sub`, as the field's value or as the key of a row that exists. */
async function author(unit: Unit, field: StoredField): Promise<unknown> {
  const holder = field.kind === "value" ? field : (field.target as StoredType).key.fields[0]!;
  if (holder.kind !== "value" || holder.type.kind === "embedded") return null;
  const value = converted(unit.execution.bindings.claims?.sub, holder.type) ?? null;
  if (value === null || field.kind === "value") return value;
  return (await exists(unit, field.target as StoredType, [value], "all")) ? value : null;
}
