import type { Column, End, RelationField, StoredType } from "../../../../schema/model.ts";
import type { RowKey } from "../../../api/keys.ts";
import { memoize } from "../../../base/memoize.ts";
import type { Place } from "./place.ts";

/** A row on its way into a table. */
export interface NewRow extends Place {
  readonly type: StoredType;
  /** One for each of the type's columns, as the API spells them. Undefined leaves it to the database. */
  readonly cells: unknown[];
  /** The rows that it names, in relations that it has no column for. */
  partners: Partner[] | undefined;
}

export interface Partner {
  readonly field: RelationField;
  readonly end: End;
  readonly key: RowKey;
}

const indexes = memoize((type: StoredType) => new Map(type.columns.map((column, index) => [column, index])));

export function cellIndex(type: StoredType, column: Column): number {
  return indexes(type).get(column)!;
}

export const keyIndexes = memoize((type: StoredType) =>
  type.key.columns.map((each) => cellIndex(type, each)),
);

export function cellsOf({ type, cells }: NewRow, columns: readonly Column[]): unknown[] {
  return columns.map((column) => cells[cellIndex(type, column)]);
}

export function keyOf({ type, cells }: NewRow): RowKey {
  return keyIndexes(type).map((index) => cells[index]);
}

export function isSet(value: unknown): boolean {
  return value !== undefined && value !== null;
}

/** A value that is the same for equal keys of one type, for use in a `Map`. */
export function keyId(key: RowKey): unknown {
  return key.length === 1 ? key[0] : JSON.stringify(key);
}

export function isLive({ type, cells }: NewRow): boolean {
  return !type.deletedAt || !isSet(cells[cellIndex(type, type.deletedAt.column)]);
}

export function hasKey({ type, cells }: NewRow): boolean {
  return cells[keyIndexes(type)[0]!] !== undefined;
}
