import type { Column } from "../../schema/model.ts";
import { given } from "../plan/bindings.ts";
import type { Dialect } from "./dialect.ts";
import { insertInto, writing } from "./modify.ts";
import { joined, nothing, sql, type Sql } from "./sql.ts";

/** A few sizes of statement cover any number of rows, so few are ever prepared. */
const ROWS_IN_STATEMENT = [64, 8, 1];

const MAX_BOUND_VALUES = 4000;

/** The numbers of rows, largest first, that one statement may insert into these columns. */
export function batchSizes(columns: readonly Column[]): number[] {
  return ROWS_IN_STATEMENT.filter((size) => size === 1 || size * columns.length <= MAX_BOUND_VALUES);
}

export function insertBatch(
  dialect: Dialect,
  table: string,
  columns: readonly Column[],
  count: number,
  ifAbsent: boolean,
): Sql {
  return sql`${insertMany(dialect, table, columns, count)}${ifAbsent ? sql` on conflict do nothing` : nothing}`;
}

function insertMany(reading: Dialect, table: string, columns: readonly Column[], count: number): Sql {
  if (count === 1) return insertInto(reading, table, columns);
  const dialect = writing(reading, table);
  const row = (_: unknown, at: number): Sql =>
    sql`(${joined(columns.map((column, index) => dialect.stored(given(at * columns.length + index), column)))})`;
  const names = joined(columns.map(({ name }) => dialect.name(name)));
  return sql`insert${dialect.onConflict ?? nothing} into ${dialect.table(table)} (${names}) values ${joined(Array.from({ length: count }, row))}`;
}
