import type { Column } from "../../../../schema/model.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { identifier, late, sql, type Sql } from "../../../sql/sql.ts";
import { sqliteDialect } from "../dialect/dialect.ts";
import type { ColumnCodec } from "./column-codec.ts";
import { columnOf, type Table } from "./tables.ts";

/** One of the model's tables, as the database has it. */
export interface AdoptedTable {
  readonly actual: Table;
  readonly codecs: ReadonlyMap<string, ColumnCodec>;
  /** The model's key, where the engine is to make one. */
  readonly generatedKey: Column | undefined;
  /** The key under which the rows are numbered, where they have none. */
  readonly numberedKey: string | undefined;
}

/** SQLite's dialect, for tables whose columns hold values in forms of their own. */
export function adoptedDialect(tables: ReadonlyMap<string, AdoptedTable>): Dialect {
  const codecOf = ({ table, name }: Column): ColumnCodec | undefined => tables.get(table)?.codecs.get(name);
  const asText = (value: Sql): Sql => sql`cast(${value} as text)`;
  const hasForeignKeys = [...tables.values()].some(({ actual }) => actual.foreignKeys.length > 0);

  return {
    ...sqliteDialect,

    table(name) {
      const { actual, numberedKey } = tables.get(name) ?? {};
      if (!numberedKey) return identifier(name);
      // The cast lets the number equal its text, where the key is an ID.
      const number = actual!.view ? sql`cast(row_number() over () as integer)` : sql`_rowid_`;
      return sql`(select ${number} as ${identifier(numberedKey)}, * from ${identifier(name)})`;
    },
    column(row, column) {
      const value = sqliteDialect.column(row, column);
      return column.path?.length ? value : (codecOf(column)?.read(value) ?? value);
    },
    stored(operand, column) {
      const codec = codecOf(column);
      if (!codec) return sqliteDialect.stored(operand, column);
      return late((bindings) => {
        const value = operand(bindings);
        return value === null || value === undefined ? null : codec.encode(value);
      });
    },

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
    isReadOnly: (name) => tables.get(name)?.actual.key.length === 0,
    makesKey(name) {
      const table = tables.get(name);
      return table !== undefined && keyMaker(table) !== "engine";
    },
    nextKey(name) {
      const table = tables.get(name);
      if (!table || keyMaker(table) !== "highest") return undefined;
      const column = table.generatedKey!.name;
      return {
        column,
        value: sql`(select coalesce(max(cast(${identifier(column)} as integer)), 0) + 1 from ${identifier(name)})`,
      };
    },
  };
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

/** Who makes a key that create leaves out: the table, the engine with a UUID, or the engine by counting on. */
function keyMaker({ actual, generatedKey }: AdoptedTable): "table" | "engine" | "highest" {
  const column = generatedKey && columnOf(actual, generatedKey.name);
  if (!column) return "engine";
  if (column.default !== undefined || (actual.counts && actual.key[0] === column.name)) return "table";
  return column.affinity === "integer" || generatedKey.storage !== "text" ? "highest" : "engine";
}
