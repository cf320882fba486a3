import type { Column } from "../../../../schema/model.ts";
import type { Adopted, TableFacts } from "../../../sql/adopted.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { identifier, joined, late, sql, type Sql } from "../../../sql/sql.ts";
import { sqliteDialect } from "../dialect/dialect.ts";
import { sameName } from "../../migrate/match-names.ts";
import { ROWID } from "../dialect/rowid.ts";
import type { ColumnWithCodec } from "./codecs-of.ts";
import type { ColumnCodec } from "./codec.ts";
import { seeksOf } from "./seeks.ts";
import { columnOf, leadsIndex, type Table } from "./tables.ts";

/** One of the model's tables, as the database has it. */
export interface AdoptedTable {
  readonly actual: Table;
  readonly columns: ReadonlyMap<string, ColumnWithCodec>;
  /** The model's key, where the engine is to make one. */
  readonly generatedKey: Column | undefined;
  /** The key under which the rows are numbered, where they have none. */
  readonly numberedKey: string | undefined;
  readonly isReadOnly: boolean;
  /** Whether its `on conflict replace` is to be overridden. */
  readonly refusesReplace: boolean;
  readonly unwatched: readonly string[];
  readonly facts: TableFacts;
}

/** A random UUID of version 4, as 32 digits. */
const NEW_UUID = sql`lower(hex(randomblob(6)) || '4' || substr(hex(randomblob(2)), 2) || substr('89ab', 1 + (random() & 3), 1) || substr(hex(randomblob(8)), 2))`;

/** SQLite's dialect, for tables whose columns hold values in forms of their own. */
export function adoptedDialect(
  tables: ReadonlyMap<string, AdoptedTable>,
  alsoWritten: Adopted["alsoWritten"],
): Dialect {
  const codecOf = ({ table, name, path }: Column): ColumnCodec | undefined =>
    path?.length ? undefined : tables.get(table)?.columns.get(name)?.codec;
  const asText = (value: Sql): Sql => sql`cast(${value} as text)`;
  const hasForeignKeys = [...tables.values()].some(({ actual }) => actual.foreignKeys.length > 0);

  const dialect: Dialect = {
    ...sqliteDialect,

    table: (name) => (tables.has(name) ? source(name, tables.get(name)!) : identifier(name)),
    column(row, column) {
      const value = sqliteDialect.column(row, column);
      return codecOf(column)?.read(value) ?? value;
    },
    stored(operand, column) {
      const codec = codecOf(column);
      if (!codec) return sqliteDialect.stored(operand, column);
      return late((bindings) => {
        const value = operand(bindings);
        return value === null || value === undefined ? null : codec.encode(value);
      });
    },

    // An instant may have three, six or nine digits after the second. Without its Z, it still sorts as text.
    comparable: (value, storage) =>
      storage === "datetime" ? sql`rtrim(${value}, 'Z')` : sqliteDialect.comparable(value, storage),
    aggregate: (aggregation, value, storage) =>
      storage === "datetime"
        ? sql`(${sqliteDialect.aggregate(aggregation, sql`rtrim(${value}, 'Z')`, storage)} || 'Z')`
        : sqliteDialect.aggregate(aggregation, value, storage),

    // A key that is read as text may be held as a number, and any column may hold what its type does not name.
    testText(text, test, operand) {
      return sqliteDialect.testText(asText(text), test, operand);
    },
    json(value, storage, column) {
      if (storage === "text") return sqliteDialect.json(asText(value), storage, column);
      const isNumeric = column && (storage === "integer" || storage === "real" || storage === "bigint");
      const number = sql`case when typeof(${value}) in ('integer', 'real') then ${value} end`;
      return sqliteDialect.json(isNumeric ? number : value, storage, column);
    },

    // The engine judges references at the end of an operation, which is what lets a required cycle be written.
    ...(hasForeignKeys && { afterBegin: sql`pragma defer_foreign_keys = on` }),
    isReadOnly: (name) => tables.get(name)?.isReadOnly ?? false,
    makesKey: (name) => tables.has(name) && keyMaker(tables.get(name)!) !== "engine",
    nextKey(name) {
      const table = tables.get(name);
      const maker = table && keyMaker(table);
      if (maker !== "highest" && maker !== "digits") return undefined;
      const column = table!.generatedKey!.name;
      const next = sql`(select coalesce(max(cast(${identifier(column)} as integer)), 0) + 1 from ${identifier(name)})`;
      return { column, value: maker === "digits" ? NEW_UUID : next };
    },

    adopted: {
      secondDigits: 9,
      hasInfinity: false,
      alsoWritten,
      factsOf: (name) => tables.get(name)?.facts ?? { checks: [] },
      isUnwatched: ({ table, name }) =>
        tables.get(table)?.unwatched.some((each) => sameName(each, name)) ?? false,
      seek: (row, column, test, value) =>
        codecOf(column)?.seek?.(sqliteDialect.column(row, column), test, value),
      ...seeksOf((column) =>
        leadsIndex(tables.get(column.table)?.actual, column.name) ? codecOf(column) : undefined,
      ),
      writing(name) {
        const { actual, numberedKey } = tables.get(name) ?? {};
        return {
          table: (other) => (other === name ? identifier(name) : dialect.table(other)),
          onConflict: tables.get(name)?.refusesReplace ? sql` or abort` : undefined,
          name: (column) => identifier(column === numberedKey ? ROWID : column),
          column(row, column) {
            if (column.table !== name) return dialect.column(row, column);
            if (column.name === numberedKey) return sql`${row}.${identifier(ROWID)}`;
            const value = dialect.column(row, column);
            return actual?.lacksCollation ? sql`${value} collate binary` : value;
          },
        };
      },
      unreadable(column) {
        const table = tables.get(column.table);
        if (!table || !codecOf(column) || ["text", "json", "blob"].includes(column.storage)) return undefined;
        const stored = sqliteDialect.column(sql`own`, column);
        const read = dialect.json(dialect.column(sql`own`, column), column.storage, column);
        return sql`select count(*), min(substr(quote(${stored}), 1, 60)) from ${dialect.table(column.table)} as own
          where ${stored} is not null and ${read} = 'null'`;
      },
    },
  };
  return dialect;
}

/** In a database of UTF-16, the bytes of a text are not those that a response or a range of UTF-8 needs. */
export function forUtf16(dialect: Dialect): Dialect {
  return {
    ...dialect,
    response: (text) => text,
    base64: (text) => sql`sdlite_to_base64(${text})`,
    testText: (text, test, operand) =>
      test === "startsWith" ? sql`instr(${text}, ${operand}) = 1` : dialect.testText(text, test, operand),
  };
}

/** A table as it is read: with the number of each row, and with no collation that is missing. */
function source(name: string, { actual, numberedKey }: AdoptedTable): Sql {
  if (!numberedKey && !actual.lacksCollation) return identifier(name);
  // The cast lets the number equal its text, where the key is an ID.
  const number =
    !actual.hasRowid && !actual.virtual ? sql`cast(row_number() over () as integer)` : sql`_rowid_`;
  const values = [
    ...(numberedKey ? [sql`${number} as ${identifier(numberedKey)}`] : []),
    ...(actual.hasRowid ? [sql`_rowid_ as _rowid_`] : []),
    ...actual.columns.map(({ name: own, collated }) =>
      collated && actual.lacksCollation
        ? sql`${identifier(own)} collate binary as ${identifier(own)}`
        : identifier(own),
    ),
  ];
  return sql`(select ${joined(values)} from ${identifier(name)})`;
}

/** Who makes a key that create leaves out: the table, or the engine with a UUID, with its digits or by counting on. */
function keyMaker({
  actual,
  columns,
  generatedKey,
  numberedKey,
}: AdoptedTable): "table" | "engine" | "digits" | "highest" {
  if (numberedKey) return "table";
  const column = generatedKey && columnOf(actual, generatedKey.name);
  if (!column) return "engine";
  if (column.default !== undefined || (actual.counts && actual.key[0] === column.name)) return "table";
  if (column.affinity === "integer" || generatedKey.storage !== "text") return "highest";
  return columns.get(generatedKey.name)?.format ? "digits" : "engine";
}
