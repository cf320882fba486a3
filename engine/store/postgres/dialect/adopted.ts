import type { Column, Storage } from "../../../../schema/model.ts";
import { sql, trusted, type Sql } from "../../../sql/sql.ts";
import { arrayText, STORAGES } from "./storages.ts";

/** The type that a column has in the database, where that may not be the one that the engine would give it. */
export type ColumnTypes = (column: Column) => string | undefined;

/** How a column of some other program's table is read, found and written. */
export interface Adaptation {
  /** From the column to a value of its storage. */
  readonly read: (value: Sql) => Sql;
  /** The type of an operand that is looked for in the column, so that its index serves. */
  readonly type: Sql;
  readonly encode: (value: unknown) => string | null;
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const WHOLE = /^(0|-?[1-9]\d{0,17})$/;

/** The types whose values mean the same as a storage's own, by their names in `pg_type`. */
const NATIVE: Record<Storage, readonly string[]> = {
  text: ["text", "varchar"],
  integer: ["int2", "int4", "int8"],
  bigint: ["int2", "int4", "int8"],
  real: ["float8"],
  decimal: ["numeric"],
  boolean: ["bool"],
  datetime: ["timestamptz"],
  date: ["date"],
  time: ["time"],
  json: ["json"],
  blob: ["bytea"],
};

export function adaptationOf(storage: Storage, actual: string | undefined): Adaptation {
  const { type, encode } = STORAGES[storage];
  const read = (convert: Adaptation["read"]): Adaptation => ({ read: convert, type, encode });
  if (actual === undefined || NATIVE[storage].includes(actual)) return read((value) => value);

  // Text that such a column cannot hold equals none of its values.
  const keyed = (pattern: RegExp, keyType: string): Adaptation => ({
    read: (value) => value,
    type: trusted(keyType),
    encode: (value) => (pattern.test(value as string) ? (value as string) : null),
  });
  if (storage === "text" && actual === "bpchar") return keyed(/(?<! )$/, "bpchar");
  if (storage === "text" && actual === "tid") return keyed(/^\(\d+,\d+\)$/, "tid");
  if (storage === "text" && actual === "uuid") return keyed(UUID, "uuid");
  if (storage === "text" && NATIVE.integer.includes(actual)) return keyed(WHOLE, "bigint");

  // The session is in UTC, so it compares with an instant as it is, and by its index.
  if (storage === "datetime" && actual === "timestamp") return read((value) => value);
  if (storage === "json" && actual.startsWith("_")) return read((value) => sql`to_json(${value})`);
  if (storage === "real") return read((value) => sql`${value}::text::float8`);
  return read((value) => sql`${value}::${type}`);
}

/** From the API's spelling to the text that a column of some type takes. */
export function encoderFor(storage: Storage, actual: string | undefined): (value: unknown) => string {
  if (storage !== "json" || !actual?.startsWith("_")) return STORAGES[storage].encode;
  const item = actual.startsWith("_json") ? STORAGES.json.encode : String;
  return (value) => arrayText([value].flat(), item);
}
