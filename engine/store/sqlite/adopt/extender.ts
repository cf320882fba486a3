import { identifier, nothing, sql, type Sql } from "../../../sql/sql.ts";
import type { Extender } from "../../adopt/extend.ts";
import type { ColumnRecord, TableRecord } from "../../migrate/record.ts";
import { sqliteDialect } from "../dialect/dialect.ts";
import type { Connection } from "../driver/connection.ts";
import { columnDefinition, constant, createTable, indexes, references } from "../migrate/definitions.ts";
import { provide } from "../migrate/derived-objects.ts";
import { label } from "../migrate/new-rows.ts";
import { searchIndex } from "../migrate/search-index.ts";
import { readCatalog } from "./catalog.ts";

export function sqliteExtender(connection: Connection): Extender {
  const addIndexes = (table: TableRecord): void =>
    void provide(connection, [...indexes(table), ...searchIndex(table)]);
  return {
    session: connection,
    dialect: sqliteDialect,
    label,
    addIndexes,
    readCatalog: () => readCatalog(connection),
    createTable(table) {
      connection.exec(createTable(table));
      addIndexes(table);
    },
    addColumn: (table, column, fill) => connection.exec(addColumn(table, column, fill)),
    finish: () => [],
  };
}

function addColumn(table: TableRecord, column: ColumnRecord, fill: unknown): Sql {
  // SQLite can add a computed column only if it is not stored.
  const computed = column.computed && { ...column.computed, stored: false };
  const head = columnDefinition(table, { ...column, computed, default: undefined });
  const fallback = fill === undefined ? nothing : sql` default ${constant(fill, column.storage)}`;
  const key = table.foreignKeys.find(({ columns }) => columns.length === 1 && columns[0] === column.name);
  return sql`alter table ${identifier(table.name)} add column ${head}${fallback}${key ? sql` ${references(key)}` : nothing}`;
}
