import type { Storage } from "../../../../schema/model.ts";
import { SpooledBytes } from "../../../../schema/scalars/file.ts";
import { fromBase64 } from "../../../base/base64.ts";
import { sql, type Sql } from "../../../sql/sql.ts";

interface SqliteStorage {
  /** The column's declared type. JSON and decimals are TEXT, or SQLite would turn them into numbers. */
  readonly declared: string;
  /** From the API's spelling to what is bound. Never given null. */
  readonly encode: (value: unknown) => unknown;
  /** From what `->>` takes out of JSON to what a column would hold. */
  readonly extracted: (value: Sql) => Sql;
  readonly json: (value: Sql) => Sql;
}

const same = <T>(value: T): T => value;
const quoted = (value: Sql): Sql => sql`json_quote(${value})`;
const quotedText = (value: Sql): Sql => sql`json_quote(cast(${value} as text))`;
const plain = (declared: string): SqliteStorage => ({
  declared,
  encode: same,
  extracted: same,
  json: quoted,
});

export const STORAGES: Record<Storage, SqliteStorage> = {
  text: plain("TEXT"),
  integer: plain("INTEGER"),
  real: plain("REAL"),
  datetime: plain("TEXT"),
  date: plain("TEXT"),
  time: plain("TEXT"),
  decimal: { ...plain("TEXT"), json: quotedText },
  bigint: {
    declared: "INTEGER",
    encode: (value) => BigInt(value as string),
    extracted: (value) => sql`cast(${value} as integer)`,
    json: quotedText,
  },
  boolean: {
    ...plain("INTEGER"),
    encode: Number,
    json: (value) => sql`case ${value} <> 0 when 1 then 'true' when 0 then 'false' else 'null' end`,
  },
  json: {
    ...plain("TEXT"),
    encode: (value) => JSON.stringify(value),
    json: (value) => sql`coalesce(json(${value}), 'null')`,
  },
  blob: {
    declared: "BLOB",
    encode: (value) => (value instanceof SpooledBytes ? value.read() : fromBase64(value as string)),
    extracted: (value) => sql`sdlite_from_base64(${value})`,
    json: (value) => sql`json_quote(sdlite_to_base64(cast(${value} as blob)))`,
  },
};
