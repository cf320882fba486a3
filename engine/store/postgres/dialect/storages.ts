import type { Storage } from "../../../../schema/model.ts";
import { SpooledBytes } from "../../../../schema/scalars/file.ts";
import { fromBase64 } from "../../../base/base64.ts";
import type { Operand } from "../../../plan/bindings.ts";
import { converted } from "../../../plan/converted.ts";
import { late, literal, sql, trusted, type Sql } from "../../../sql/sql.ts";

interface PostgresStorage {
  /** The column's declared type, as `format_type` spells it. */
  readonly declared: string;
  /** The type of an operand. */
  readonly type: Sql;
  /** From the API's spelling to the text that is bound. Never given null. */
  readonly encode: (value: unknown) => string;
  /** From the text that `->>` takes out of JSON to what a column would hold. */
  readonly extracted: (text: Sql) => Sql;
  /** JSON text, or null for a null. */
  readonly json: (value: Sql) => Sql;
}

/** Stands for `\u` in the escapes that PostgreSQL's JSON operators refuse. U+FDD0 is not a character. */
const STAND_IN = "\\ufdd0";

const asText = (value: Sql): Sql => sql`${value}::text`;
const quoted = (text: Sql): Sql => sql`'"' || ${text} || '"'`;
const toJson = (value: Sql): Sql => sql`to_json(${value})::text`;

function plain(declared: string, json: PostgresStorage["json"], operandType = declared): PostgresStorage {
  const type = trusted(operandType);
  return { declared, type, encode: String, extracted: (text) => sql`${text}::${type}`, json };
}

/** PostgreSQL has no year 0: it calls that year 1 BC. */
function calendar(declared: string, operandType: string, afterYear: string): PostgresStorage {
  const type = trusted(operandType);
  const format = (year: string): Sql => literal(`\\"${year}${afterYear}\\"`);
  return {
    declared,
    type,
    encode: (value) => String(value).replace(/^0000(.*)/, "0001$1 BC"),
    extracted: (text) => sql`regexp_replace(${text}, '^0000(.*)', '0001\\1 BC')::${type}`,
    json: (value) =>
      sql`to_char(${value}, case when ${value} < '0001-01-01' then ${format('"0000"')} else ${format("YYYY")} end)`,
  };
}

export const STORAGES: Record<Storage, PostgresStorage> = {
  text: { ...plain("text", (value) => toJson(asText(value))), extracted: (text) => text },
  integer: plain("integer", asText, "bigint"),
  bigint: plain("bigint", (value) => quoted(asText(value))),
  real: plain("double precision", toJson, "float8"),
  decimal: plain("numeric", (value) => quoted(asText(value))),
  boolean: plain("boolean", asText),
  datetime: calendar("timestamp(3) with time zone", "timestamptz", '-MM-DD"T"HH24:MI:SS.MS"Z"'),
  date: calendar("date", "date", "-MM-DD"),
  time: plain("time without time zone", toJson, "time"),
  // Unlike jsonb, json keeps the order of keys.
  json: {
    ...plain("json", (value) => sql`replace(${value}::text, ${literal(STAND_IN)}, '\\u')`),
    encode: encodeJson,
  },
  blob: {
    ...plain("bytea", (value) => quoted(base64(value))),
    encode: (value) => `\\x${hexOf(fromBase64(value as string))}`,
    extracted: (text) => sql`decode(${text}, 'base64')`,
  },
};

export function base64(bytes: Sql): Sql {
  return sql`replace(encode(${bytes}, 'base64'), chr(10), '')`;
}

/** An operand's text, which takes the type of the place where it stands. An upload is sent as it is. */
export function untyped(operand: Operand, encode: (value: unknown) => string | null): Sql {
  return late((bindings) => {
    const value = operand(bindings);
    if (value instanceof SpooledBytes) return value.read();
    return value === null || value === undefined ? null : encode(value);
  });
}

/** A list of values, bound as one array. */
export function arrayOf(
  operand: Operand<readonly unknown[]>,
  { type, encode }: { type: Sql; encode: (value: unknown) => string | null },
): Sql {
  const text = converted(operand, (items) => (items ? arrayText(items, encode) : null), encode);
  return sql`${late(text)}::${type}[]`;
}

export function arrayText(items: readonly unknown[], encode: (value: unknown) => string | null): string {
  const texts = items.map((item) => {
    const text = item === null || item === undefined ? null : encode(item);
    return text === null ? "null" : `"${text.replace(/["\\]/g, "\\$&")}"`;
  });
  return `{${texts.join()}}`;
}

/** One U+0000 or lone surrogate in one row would fail every filter on its column, so they are kept disguised. */
function encodeJson(value: unknown): string {
  return JSON.stringify(value).replace(/\\\\ufdd0|\\\\|\\u(?:0000|d[89a-f]..)/g, (escape) => {
    if (escape.startsWith("\\u")) return STAND_IN + escape.slice(2);
    return escape.replace("u", "\\u0075");
  });
}

function hexOf(bytes: Uint8Array): string {
  const digits = new Uint8Array(bytes.length * 2);
  const digit = (nibble: number): number => nibble + (nibble < 10 ? 48 : 87);
  for (let index = 0; index < bytes.length; index++) {
    digits[index * 2] = digit(bytes[index]! >> 4);
    digits[index * 2 + 1] = digit(bytes[index]! & 15);
  }
  return new TextDecoder().decode(digits);
}
