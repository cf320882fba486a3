import type { Column, Key, StoredType } from "../../schema/model.ts";
import type { RowKey } from "../api/keys.ts";
import { EngineError } from "../base/engine-error.ts";
import type { Operand } from "./bindings.ts";
import { ALWAYS, and, equals, or } from "./logic.ts";
import { firstOf, valuesOf } from "./outputs.ts";
import type { Filter, Output } from "./plan.ts";
import type { Planning } from "./planning.ts";

// Filters for the rows that the engine has chosen. A key that carries a rowid names its row by that alone.

/** Before the name of a table whose rows move, it stands for one in which a row is found without numbering all. */
export const LOCATED = "\0located ";

type Keys = Operand<readonly RowKey[]>;

/** The row of a key, which is all of the given values unless `key` says otherwise. */
export function byKey(
  planning: Planning,
  { key: { columns, locator } }: StoredType,
  key: Operand<RowKey> = (bindings) => bindings.given,
): Filter {
  return locator && planning.assume((bindings) => hasRowid(key(bindings)))
    ? equals([locator], () => (bindings) => key(bindings).rowid)
    : equals(columns, (at) => (bindings) => key(bindings)[at]);
}

/** The rows of some keys. */
export function byKeys(planning: Planning, { key: { columns, locator } }: StoredType, keys: Keys): Filter {
  if (locator && planning.assume((bindings) => keys(bindings).every(hasRowid)))
    return amongRowids(locator, keys);
  const isMixed = locator && planning.assume((bindings) => keys(bindings).some(hasRowid));
  return amongKeys(isMixed ? { columns, locator } : { columns }, keys);
}

/** The same, in one filter that serves whether or not any of the keys has a rowid. */
export function amongKeys({ columns, locator }: Pick<Key, "columns" | "locator">, keys: Keys): Filter {
  const among = (own: readonly Column[], tuples: Keys): Filter => ({ kind: "among", columns: own, tuples });
  if (!locator) return among(columns, keys);
  return or([
    among(columns, (bindings) => keys(bindings).filter((key) => !hasRowid(key))),
    amongRowids(locator, keys),
  ]);
}

function amongRowids(locator: Column, keys: Keys): Filter {
  const tuples: Keys = (bindings) => keys(bindings).flatMap((key) => (hasRowid(key) ? [[key.rowid]] : []));
  return { kind: "among", columns: [locator], tuples };
}

/** An output of the row whose key is the given values, if it passes a filter. */
export function rowOf(planning: Planning, type: StoredType, output: Output, filter = ALWAYS): Output {
  const isLocated = type.key.moves && planning.assume((bindings) => hasRowid(bindings.given));
  const source = isLocated ? { ...type, table: LOCATED + type.table } : type;
  return firstOf(source, and([byKey(planning, type), filter]), output);
}

/** A row's key, followed by its rowid where keys may not tell rows apart. `rowKeys` makes a `RowKey` of it. */
export function keyOutput({ key: { columns, locator } }: StoredType): Output {
  return valuesOf(locator ? [...columns, locator] : columns);
}

export function hasRowid(key: RowKey): boolean {
  return key.rowid !== undefined;
}

/** The refusal of a write that names a row by its number, in a table whose rows move. */
export function namedByNumber({ name, key }: StoredType): EngineError {
  return new EngineError(
    "FORBIDDEN",
    `${name} has no key, and its ${key.fields[0]!.name} only numbers its rows on each read, so no write can name a row by it. Leave it out of a create, and choose rows by their other fields in an updateMany or a deleteMany, or give the table a primary key.`,
  );
}
