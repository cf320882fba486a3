import type { StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { EngineError } from "../../base/engine-error.ts";
import { identity } from "../context/changes.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { keysWhere } from "./lookups.ts";

// Rows are chosen first, and then written by their keys. In another program's table, a key as it is read may name no
// row or several, and the table may ignore a write. Each of those fails the operation, which is then undone.

export function isAdopted({ execution }: UnitOfWork): boolean {
  return execution.runtime.store.dialect.adopted !== undefined;
}

/** Throws unless the keys of the rows that a bulk write has chosen name those rows, one each. */
export async function mustNameExactly(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
): Promise<void> {
  if (!isAdopted(unit) || keys.length === 0) return;
  const named = await keysWhere(unit, type, type.key.columns, keys, "all");
  const distinct = new Set(keys.map((key) => identity(type, key)));
  if (named.length !== keys.length || distinct.size !== keys.length) throw inexactKey(type);
}

/** Throws unless a write to the rows of some keys changed as many. A deleted row may have gone already, by a cascade. */
export async function mustHaveReached(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
  changed: number,
  action: "update" | "delete",
): Promise<void> {
  if (changed > keys.length || keys.some((key) => key.includes(null))) throw inexactKey(type);
  if (changed === keys.length) return;
  const there = await keysWhere(unit, type, type.key.columns, keys, "all");
  if (there.length > (action === "update" ? changed : 0)) throw ignored(type.name);
}

export function ignored(name: string): EngineError {
  return new EngineError(
    "CONSTRAINT_VIOLATION",
    `The database ignored a write to ${name}, by a trigger or by ON CONFLICT IGNORE: another row may have one of its unique values. Nothing was stored.`,
  );
}

function inexactKey({ name, key }: StoredType): EngineError {
  const fields = key.fields.map((field) => field.name).join(" and ");
  return new EngineError(
    "CONSTRAINT_VIOLATION",
    `A ${name} cannot be told apart by its ${fields}, which is null, unreadable or the same in another row. Nothing was stored. Mend the row, or on SQLite make \`rowid: Int! @id\` the type's key.`,
  );
}
