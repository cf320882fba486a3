import type { Key, StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { EngineError } from "../../base/engine-error.ts";
import { hasRowid, namedByNumber } from "../../plan/by-key.ts";
import { identity } from "../context/changes.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { keysAmong } from "./lookups.ts";
import { mustBeChosen } from "./moving-rows.ts";
import { taken } from "./violations.ts";

// Rows are chosen first, and then written by their keys. In another program's table, a key as it is read may name no
// row or several. Such a key carries its row's rowid where it can. Where it does not, or where the table ignores a
// write, the operation fails and is undone.

/** Throws unless the keys of the rows that a bulk write has chosen name those rows, one each. */
export async function mustNameExactly(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
): Promise<void> {
  if (!unit.isAdopted || keys.length === 0) return;
  if (type.key.moves) return mustBeChosen(type, keys);
  const named = await keysAmong(unit, type, keys, "all");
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
  if (changed > keys.length || keys.some((key) => key.includes(null) && !hasRowid(key)))
    throw inexactKey(type);
  if (changed === keys.length) return;
  if (type.key.moves) throw ignored(type.name);
  const there = await keysAmong(unit, type, keys, "all");
  if (there.length > (action === "update" ? changed : 0)) throw ignored(type.name);
}

/** Throws for a row that only its rowid names, since a reference, a link or a revision holds the key alone. */
export function mustBeReferable(type: StoredType, key: RowKey): void {
  if (type.key.moves && hasRowid(key)) throw namedByNumber(type);
  if (hasRowid(key))
    throw inexactKey(
      type,
      "Rows and revisions refer to it by that key, so mend the key in the database first.",
    );
}

/** Throws if a new row's key reads as that of another row, which the table holds in another spelling. */
export async function mustBeOnlyRow(unit: UnitOfWork, type: StoredType, key: RowKey): Promise<void> {
  if ((await keysAmong(unit, type, [key], "all")).length > 1) throw taken(type, type.key.fields);
}

export function ignored(name: string): EngineError {
  return new EngineError(
    "CONSTRAINT_VIOLATION",
    `The database ignored a write to ${name}, by a trigger or by ON CONFLICT IGNORE: another row may have one of its unique values. Nothing was stored.`,
  );
}

function inexactKey({ name, key }: StoredType, fix = adviceFor(key)): EngineError {
  const fields = key.fields.map((field) => field.name).join(" and ");
  return new EngineError(
    "CONSTRAINT_VIOLATION",
    `A ${name} cannot be told apart by its ${fields}, which is null, unreadable or the same in another row. Nothing was stored. ${fix}`,
  );
}

function adviceFor({ locator }: Key): string {
  return locator
    ? "Choose the row by its other fields, in the `where` of an updateMany or a deleteMany."
    : "Mend the row, or on SQLite make `rowid: Int! @id` the type's key.";
}
