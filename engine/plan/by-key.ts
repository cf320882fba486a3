import type { Column, Key, StoredType } from "../../schema/model.ts";
import type { RowKey } from "../api/keys.ts";
import type { Operand } from "./bindings.ts";
import { equals, or } from "./logic.ts";
import { valuesOf } from "./outputs.ts";
import type { Filter, Output } from "./plan.ts";
import type { Planning } from "./planning.ts";

// Filters for the rows that the engine has chosen. A key that carries a rowid names its row by that alone.

type Keys = Operand<readonly RowKey[]>;

/** The row of a key, which is all of the given values unless `key` says otherwise. */
export function byKey(
  planning: Planning,
  { key: { columns, tieBreak } }: StoredType,
  key: Operand<RowKey> = (bindings) => bindings.given,
): Filter {
  return tieBreak && planning.assume((bindings) => hasRowid(key(bindings)))
    ? equals([tieBreak], () => (bindings) => key(bindings).rowid)
    : equals(columns, (at) => (bindings) => key(bindings)[at]);
}

/** The rows of some keys. */
export function byKeys(planning: Planning, { key: { columns, tieBreak } }: StoredType, keys: Keys): Filter {
  const isMixed = tieBreak && planning.assume((bindings) => keys(bindings).some(hasRowid));
  return amongKeys(isMixed ? { columns, tieBreak } : { columns }, keys);
}

/** The same, in one filter that serves whether or not any of the keys has a rowid. */
export function amongKeys({ columns, tieBreak }: Pick<Key, "columns" | "tieBreak">, keys: Keys): Filter {
  const among = (own: readonly Column[], tuples: Keys): Filter => ({ kind: "among", columns: own, tuples });
  if (!tieBreak) return among(columns, keys);
  return or([
    among(columns, (bindings) => keys(bindings).filter((key) => !hasRowid(key))),
    among([tieBreak], (bindings) => keys(bindings).flatMap((key) => (hasRowid(key) ? [[key.rowid]] : []))),
  ]);
}

/** A row's key, followed by its rowid where keys may not tell rows apart. `rowKeys` makes a `RowKey` of it. */
export function keyOutput({ key: { columns, tieBreak } }: StoredType): Output {
  return valuesOf(tieBreak ? [...columns, tieBreak] : columns);
}

export function hasRowid(key: RowKey): boolean {
  return key.rowid !== undefined;
}
