import type { Column } from "../../../../schema/model.ts";
import { badInput } from "../../../base/engine-error.ts";
import { sql, trusted, type Sql } from "../../../sql/sql.ts";
import { STORAGES } from "../dialect/storages.ts";
import type { Connection } from "../driver/connection.ts";
import { dateSpelling, instantOf, type DateSpelling } from "./dates.ts";
import { sampled, type Table, type TableColumn } from "./tables.ts";

/** How a column that the engine did not make is read and written. */
export interface ColumnCodec {
  /** The value as one of the engine's own columns would hold it. */
  read(value: Sql): Sql;
  /** From the API's spelling to what is bound. Never given null. */
  encode(value: unknown): unknown;
}

/** `joins` is set on keys and references. They are read as they are wherever possible, so that indexes serve. */
export interface ColumnFacts {
  readonly table: Table;
  readonly actual: TableColumn;
  readonly joins: boolean;
}

const TRUTHS: readonly (readonly [yes: string, no: string])[] = [
  ["t", "f"],
  ["T", "F"],
  ["true", "false"],
  ["True", "False"],
  ["TRUE", "FALSE"],
  ["y", "n"],
  ["Y", "N"],
  ["yes", "no"],
  ["Yes", "No"],
];

const asItIs = (value: Sql): Sql => value;

export function codecOf(connection: Connection, { storage }: Column, facts: ColumnFacts): ColumnCodec {
  const { table, actual, joins } = facts;
  const { encode } = STORAGES[storage];
  const sample = (): unknown => sampleOf(connection, table, actual);
  const holdsNumbers = actual.affinity !== "text" && actual.affinity !== "none";
  const indexed = holdsNumbers && (joins || table.indexes.some(([first]) => first === actual.name));

  switch (storage) {
    case "text":
      return textWays(facts, () => typeof sample() === "number");
    case "integer":
    case "bigint":
      return { read: indexed ? asItIs : asNumber, encode: (value) => BigInt(value as number | string) };
    case "real":
      return { read: indexed ? asItIs : asNumber, encode };
    case "decimal":
      return { read: (value) => sql`(case when ${isNumber(value)} then trim(${value}) end)`, encode };
    case "boolean": {
      const held = sample();
      const [yes, no] = TRUTHS.find((pair) => pair.includes(held as string)) ?? [1n, 0n];
      return {
        read: (value) =>
          sql`(case when ${isNumber(value)} then cast(${value} as numeric) <> 0 when lower(${value}) in ('t', 'true', 'y', 'yes') then 1 when lower(${value}) in ('f', 'false', 'n', 'no') then 0 end)`,
        encode: (value) => (value ? yes : no),
      };
    }
    case "datetime": {
      const spell = spellingOf(connection, table, actual, "2000-01-01 00:00:00");
      return { read: instantOf, encode: (value) => spell(value as string) };
    }
    case "date": {
      const spell = spellingOf(connection, table, actual, "2000-01-01");
      return {
        read: (value) => instantOf(value, "%Y-%m-%d"),
        encode: (day) => spell(`${String(day)}T00:00:00.000Z`),
      };
    }
    case "time":
      return { read: (value) => sql`rtrim(rtrim(${instantOf(value, "%H:%M:%f")}, '0'), '.')`, encode };
    case "json":
      return {
        read: (value) =>
          sql`(case when ${value} is null or json_valid(${value}) then cast(${value} as text) else json_quote(cast(${value} as text)) end)`,
        encode,
      };
    case "blob":
      return { read: asItIs, encode };
  }
}

function textWays({ table, actual, joins }: ColumnFacts, holdsNumbers: () => boolean): ColumnCodec {
  const isRowid = table.counts && table.key[0] === actual.name;
  const asInteger = isRowid || (joins && actual.affinity === "none" && holdsNumbers());
  // A typed column turns the text that it is compared with into its own type.
  const converts = actual.affinity === "text" || (joins && actual.affinity !== "none");
  return {
    read(value) {
      const text = converts ? value : sql`cast(${value} as text)`;
      return actual.collated && !joins ? sql`${text} collate binary` : text;
    },
    encode(value) {
      if (asInteger && /^-?\d{1,18}$/.test(value as string)) return BigInt(value as string);
      if (isRowid)
        throw badInput(
          `${table.name}.${actual.name} holds whole numbers, and ${JSON.stringify(value)} is none.`,
        );
      return value;
    },
  };
}

/** The comparison turns text into a number only if all of it is one. */
function isNumber(value: Sql): Sql {
  return sql`cast(${value} as numeric) = ${value}`;
}

function asNumber(value: Sql): Sql {
  return sql`(case when ${isNumber(value)} then cast(${value} as numeric) end)`;
}

function sampleOf(connection: Connection, table: Table, column: TableColumn): unknown {
  // A view is never written, and may be slow to give even one row.
  if (table.view) return undefined;
  return connection.value(sql`select value from ${sampled(table, column)} where value <> '' limit 1`);
}

/** An empty column goes by its default, else by another of its type in the table, else by its affinity. */
function spellingOf(connection: Connection, table: Table, column: TableColumn, usual: string): DateSpelling {
  let spelling = dateSpelling(sampleOf(connection, table, column));
  if (column.default !== undefined) spelling ??= dateSpelling(defaultValue(connection, column.default));
  for (const other of /date|time/i.test(column.declared) ? table.columns : [])
    if (other.declared === column.declared) spelling ??= dateSpelling(sampleOf(connection, table, other));
  return spelling ?? dateSpelling(column.affinity === "integer" ? 0 : usual)!;
}

function defaultValue(connection: Connection, expression: string): unknown {
  try {
    return connection.value(sql`select ${trusted(expression)}`);
  } catch {
    // It calls a function that only the database's own program has.
    return undefined;
  }
}
