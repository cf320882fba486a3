import type { Column, Storage } from "../../../../schema/model.ts";
import { storedFormat, type Pattern, type TimeFormat } from "../../../../schema/scalars/stored-format.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { literal, sql, type Sql } from "../../../sql/sql.ts";
import { instantFrom, writeAs } from "../../adopt/times.ts";
import { uuidDigits } from "../../adopt/uuid-digits.ts";
import type { ColumnTypes } from "../dialect/adopted.ts";
import { STORAGES, untyped } from "../dialect/storages.ts";

/** How a column with a `@db(format:)` is read and written. */
interface Formatted {
  readonly read: (value: Sql) => Sql;
  readonly encode: (value: unknown) => string;
}

/** A column of one of these types has no spelling to choose. */
const TYPED = ["timestamp", "timestamptz", "date", "time", "timetz", "bool", "uuid"];
const TEMPLATES: Readonly<Record<string, string>> = {
  yyyy: "YYYY",
  MM: "MM",
  dd: "DD",
  HH: "HH24",
  mm: "MI",
  ss: "SS",
  XXX: "TZH:TZM",
  "[": "",
  "]": "",
};

/** Reads and writes the columns that have a `@db(format:)` by it. */
export function withFormats(base: Dialect, typeOf: ColumnTypes): Dialect {
  const formatOf = (column: Column): Formatted | undefined =>
    column.path?.length ? undefined : formatted(column.storage, typeOf(column), column.format);
  return {
    ...base,
    column: (row, column) =>
      formatOf(column)?.read(sql`${row}.${base.name(column.name)}`) ?? base.column(row, column),
    stored(value, column) {
      const encode = formatOf(column)?.encode;
      return encode ? untyped(value, encode) : base.stored(value, column);
    },
  };
}

function formatted(
  storage: Storage,
  actual: string | undefined,
  text: string | undefined,
): Formatted | undefined {
  const format = text && actual && !TYPED.includes(actual) ? storedFormat(text, storage) : undefined;
  if (!format) return undefined;
  if (format.kind === "uuid") return { read: (value) => sql`${value}::text`, encode: uuidDigits };
  if (format.kind === "boolean") {
    const { yes, no } = format;
    return {
      read: (value) =>
        sql`(case ${value}::text when ${literal(yes)} then true when ${literal(no)} then false end)`,
      encode: (value) => (value ? yes : no),
    };
  }
  return {
    read: (value) => sql`${instantIn(format, value)}::${STORAGES[storage].type}`,
    encode: (value) => String(writeAs(format, instantFrom(storage, value as string))),
  };
}

function instantIn(format: TimeFormat, value: Sql): Sql {
  if (format.kind === "pattern")
    return sql`to_timestamp(nullif(${value}::text, ''), ${literal(templateOf(format))})`;
  const nanos = sql`${value}::numeric * ${literal(String(format.unit))}::numeric + ${literal(String(format.epoch))}::numeric`;
  return sql`('epoch'::timestamptz + (round((${nanos}) / 1000) || ' microseconds')::interval)`;
}

/** `to_timestamp` takes text that ends early, so the brackets need no counterpart. */
function templateOf({ tokens }: Pattern): string {
  const spell = (token: string): string =>
    TEMPLATES[token] ??
    (token.startsWith("S") ? "US" : /^[-/.: ]$/.test(token) ? token : `"${token.replace(/["\\]/, "\\$&")}"`);
  return tokens.map(spell).join("");
}
