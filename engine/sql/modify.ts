import type { Column } from "../../schema/model.ts";
import { given } from "../bindings.ts";
import type { Filter, Output } from "../plan/plan.ts";
import { condition } from "./condition.ts";
import type { Dialect } from "./dialect.ts";
import { jsonText } from "./output.ts";
import { Scope, Statement } from "./scope.ts";
import { identifier, joined, lines, sql, type Sql } from "./sql.ts";
import { termValue } from "./term.ts";

// Each of these statements takes the values of its columns as its first given values.

export function insertInto(
  dialect: Dialect,
  table: string,
  columns: readonly Column[],
  returning?: Output,
): Sql {
  const names = joined(columns.map(({ name }) => identifier(name)));
  const values = joined(columns.map((column, index) => dialect.stored(given(index), column)));
  return lines(
    sql`insert into ${dialect.table(table)} ${columns.length > 0 ? sql`(${names}) values (${values})` : sql`default values`}`,
    returning && sql`returning ${jsonText(returning, tableScope(dialect, table))}`,
  );
}

export function insertIfAbsent(dialect: Dialect, table: string, columns: readonly Column[]): Sql {
  return sql`${insertInto(dialect, table, columns)} on conflict do nothing`;
}

export function updateWhere(
  dialect: Dialect,
  table: string,
  columns: readonly Column[],
  filter: Filter,
): Sql {
  const assignments = columns.map(
    (column, index) => sql`${identifier(column.name)} = ${dialect.stored(given(index), column)}`,
  );
  return lines(
    sql`update ${dialect.table(table)} set ${joined(assignments)}`,
    sql`where ${condition(filter, tableScope(dialect, table), "probe")}`,
  );
}

export function deleteWhere(dialect: Dialect, table: string, filter: Filter): Sql {
  return sql`delete from ${dialect.table(table)} where ${condition(filter, tableScope(dialect, table), "probe")}`;
}

function tableScope(dialect: Dialect, table: string): Scope {
  return new Scope(new Statement(dialect, termValue), dialect.table(table), undefined, false);
}
