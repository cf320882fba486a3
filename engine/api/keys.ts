import type { EnumType, Scalar, StoredField, StoredType, Unique } from "../../schema/model.ts";
import type { Entries } from "../base/is-object.ts";
import { uniqueKeys } from "./members.ts";
import { columnsOf } from "../../schema/ends.ts";
import { badInput } from "../base/engine-error.ts";
import { leafValue } from "./leaf-value.ts";

/** A row's key: a value for each column of its type's key, as the API spells them. */
export interface RowKey extends ReadonlyArray<unknown> {
  /** Set only where those values do not name the row: in another program's table, they may be null or read as another's. */
  readonly rowid?: string;
  /** Where an update changes the rowid, the one that the row had when the transaction met it. */
  readonly firstRowid?: string;
}

/** The same text for all keys of one row. */
export function keyText(key: RowKey): string {
  return JSON.stringify(key) + (key.firstRowid ?? key.rowid ?? "");
}

export function entryOf(entries: Entries, name: string): unknown {
  return Object.hasOwn(entries, name) ? entries[name] : undefined;
}

/** From a KEY of the API: the key's scalar, or an object of its fields. */
export function keyFrom(type: StoredType, input: unknown): RowKey {
  const { fields } = type.key;
  return fields.length === 1 ? valuesOf(fields[0]!, input) : valuesIn(fields, input);
}

/** The values of the fields' columns, from an object that has those fields. */
export function valuesIn(fields: readonly StoredField[], entries: unknown): unknown[] {
  return fields.flatMap((field) =>
    valuesOf(
      field,
      typeof entries === "object" && entries ? entryOf(entries as Entries, field.name) : undefined,
    ),
  );
}

/** The KEY of the API for a row's key. */
export function keyInput(type: StoredType, key: RowKey): unknown {
  const entries = keyEntries(type, key);
  return type.key.fields.length === 1 ? Object.values(entries)[0] : entries;
}

export function keyEntries(type: StoredType, key: RowKey): Record<string, unknown> {
  return Object.fromEntries(
    type.key.fields.map((field) => {
      const values = columnsOf(field).map((column) => key[type.key.columns.indexOf(column)]);
      return [field.name, field.kind === "value" ? values[0] : keyInput(field.target as StoredType, values)];
    }),
  );
}

/** The key or unique group whose fields are exactly those given. */
export function uniqueNamed(type: StoredType, entries: Entries): Unique {
  const groups = [...uniqueKeys(type).values()];
  const given = Object.keys(entries).filter((name) => entries[name] !== null && entries[name] !== undefined);
  const group = groups.find(
    ({ fields }) => fields.length === given.length && fields.every(({ name }) => given.includes(name)),
  );
  if (group) return group;
  const choices = groups.map(({ fields }) => fields.map(({ name }) => name).join(" and ")).join(", or by ");
  throw badInput(`Name one ${type.name} by ${choices}. You gave ${given.join(" and ") || "nothing"}.`);
}

/** Such as `Post "p1"`, for messages about a key that the caller gave. */
export function describeRow(type: StoredType, key: RowKey): string {
  return `${type.name} ${JSON.stringify(keyInput(type, key))}`;
}

function valuesOf(field: StoredField, input: unknown): RowKey {
  const subject = `${field.owner.name}.${field.name}`;
  if (input === null || input === undefined) throw badInput(`${subject} is needed to name the row.`);
  return field.kind === "value"
    ? [leafValue(field.type as Scalar | EnumType, input, subject)]
    : keyFrom(field.target as StoredType, input);
}

export function isSameKey(a: RowKey, b: RowKey): boolean {
  return a.rowid === b.rowid && a.every((value, index) => value === b[index]);
}
