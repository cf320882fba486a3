import type { Column } from "../../../../schema/model.ts";
import type { ColumnRecord, TableRecord } from "../../migrate/record.ts";
import { expression } from "../dialect/expression.ts";
import { nameOf } from "../dialect/names.ts";
import { STORAGES } from "../dialect/storages.ts";
import { joined, nothing, sql, trusted, type Sql } from "../../../sql/sql.ts";

export function createTable(table: TableRecord): Sql {
  const columns = table.columns.map((column) => columnDefinition(table, column));
  return sql`create table ${nameOf(table.name)} (${joined(columns)})`;
}

export function columnDefinition(table: TableRecord, column: ColumnRecord): Sql {
  const declaration = sql`${nameOf(column.name)} ${columnType(column)}`;
  if (!column.computed) return column.required ? sql`${declaration} not null` : declaration;
  // A virtual column cannot be indexed, and an older server has none.
  return sql`${declaration} generated always as (${computation(table, column)}) stored`;
}

/** A computed column's value, from the columns that are not computed. */
export function computation(table: TableRecord, { computed, storage }: ColumnRecord): Sql {
  return sql`(${expression(computed!.sql, columnsOf(table), true)}\n)::${trusted(STORAGES[storage].declared)}`;
}

export function columnType({ storage }: Pick<ColumnRecord, "storage">): Sql {
  return sql`${trusted(STORAGES[storage].declared)}${storage === "text" ? sql` collate "C"` : nothing}`;
}

/** A record's columns, as the dialect takes them. */
export function columnsOf(table: TableRecord): Column[] {
  return table.columns.map((column) => ({ ...column, table: table.name }));
}
