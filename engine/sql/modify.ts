import type { Column } from "../../schema/model.ts";
import { given } from "../plan/bindings.ts";
import { EngineError } from "../base/engine-error.ts";
import type { Filter, Output } from "../plan/plan.ts";
import type { Writing } from "./adopted.ts";
import { condition } from "./condition.ts";
import type { Dialect } from "./dialect.ts";
import { jsonText } from "./output.ts";
import { Scope, Statement } from "./scope.ts";
import { joined, lines, nothing, sql, type Sql } from "./sql.ts";
import { termValue } from "./term.ts";

// Each of these statements takes the values of its columns as its first given values.

export function insertInto(
  reading: Dialect,
  table: string,
  columns: readonly Column[],
  returning?: Output,
): Sql {
  const dialect = writing(reading, table);
  const entries = columns.map((column, index) => ({
    column: column.name,
    value: dialect.stored(given(index), column),
  }));
  const key = dialect.nextKey?.(table);
  if (key && !entries.some(({ column }) => column === key.column)) entries.push(key);

  const names = joined(entries.map(({ column }) => dialect.name(column)));
  const values = joined(entries.map(({ value }) => value));
  return lines(
    sql`insert${dialect.onConflict ?? nothing} into ${dialect.table(table)} ${entries.length > 0 ? sql`(${names}) values (${values})` : sql`default values`}`,
    returning && sql`returning ${jsonText(returning, tableScope(dialect, table))}`,
  );
}

/** An insert that gives an output of the new row as a response, and fails if that is too large. */
export function insertReturningResponse(
  dialect: Dialect,
  table: string,
  columns: readonly Column[],
  output: Output,
): Sql {
  const text = jsonText(output, tableScope(dialect, table));
  return lines(insertInto(dialect, table, columns), sql`returning ${dialect.response(text)}`);
}

export function insertIfAbsent(dialect: Dialect, table: string, columns: readonly Column[]): Sql {
  return sql`${insertInto(dialect, table, columns)} on conflict do nothing`;
}

export function updateWhere(
  reading: Dialect,
  table: string,
  columns: readonly Column[],
  filter: Filter,
  returning?: Output,
): Sql {
  const dialect = writing(reading, table);
  const assignments = columns.map(
    (column, index) => sql`${dialect.name(column.name)} = ${dialect.stored(given(index), column)}`,
  );
  return lines(
    sql`update${dialect.onConflict ?? nothing} ${dialect.table(table)} set ${joined(assignments)}`,
    sql`where ${condition(filter, tableScope(dialect, table), "probe")}`,
    returning && sql`returning ${jsonText(returning, tableScope(dialect, table))}`,
  );
}

export function deleteWhere(reading: Dialect, table: string, filter: Filter): Sql {
  const dialect = writing(reading, table);
  return sql`delete from ${dialect.table(table)} where ${condition(filter, tableScope(dialect, table), "probe")}`;
}

/** The dialect of a statement that writes a table. Throws if it cannot be written. */
export function writing(dialect: Dialect, table: string): Dialect & Writing {
  if (!dialect.isReadOnly?.(table)) return { ...dialect, ...dialect.adopted?.writing?.(table) };
  throw new EngineError(
    "FORBIDDEN",
    `${table} is read-only: it is a view, or a table without a key whose rows cannot be told apart safely. To write such a table, give it a primary key.`,
  );
}

function tableScope(dialect: Dialect, table: string): Scope {
  return new Scope(new Statement(dialect, termValue), dialect.table(table), undefined, false);
}
