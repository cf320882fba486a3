import type { Model } from "../../../../schema/model.ts";
import { EngineError } from "../../../base/engine-error.ts";
import { fillOf } from "../../migrate/conversion.ts";
import { fieldOfColumn } from "../../migrate/field-of-column.ts";
import { sameName } from "../../migrate/match-names.ts";
import {
  counted,
  fieldTitle,
  migrationRefused,
  type MigrationReport,
  type Obstacle,
} from "../../migrate/obstacles.ts";
import { ROW } from "../../migrate/new-rows.ts";
import { recordOf } from "../../migrate/record-model.ts";
import type { ColumnRecord, ModelRecord, TableRecord } from "../../migrate/record.ts";
import { provide } from "../migrate/derived-objects.ts";
import { checkExpressions } from "../migrate/check-expressions.ts";
import { columnDefinition, constant, createTable, indexes, references } from "../migrate/definitions.ts";
import { columnsAt, label } from "../migrate/new-rows.ts";
import { runChecks } from "../migrate/run-trials.ts";
import { searchIndex } from "../migrate/search-index.ts";
import { redefine } from "../migrate/transaction.ts";
import { uniqueCheck } from "../../migrate/row-checks.ts";
import { identifier, nothing, sql } from "../../../sql/sql.ts";
import { sqliteDialect } from "../dialect/dialect.ts";
import type { Connection } from "../driver/connection.ts";
import { findLacks, readTables, type Lack } from "./find-lacks.ts";
import { columnOf, readTable, type Table } from "./tables.ts";

/**
 * The migration of an adopted database: it applies `@rename`, and adds what the schema needs. It drops nothing,
 * redefines no column, and records no model, so the database stays adopted.
 */
export function extend(connection: Connection, model: Model, dryRun: boolean): MigrationReport {
  checkExpressions(connection, model);
  const record = recordOf(model);
  try {
    const work = (): string[] => {
      const steps = record.tables.flatMap((table) => applyRenames(connection, model, table));
      const tables = readTables(connection, record);
      for (const lack of findLacks(connection, record, tables)) {
        supply(connection, model, lack, tables.get(lack.table.name));
        steps.push(`Add ${lack.title}.`);
      }
      return [...steps, ...addIndexes(connection, record)];
    };
    return { steps: redefine(connection, dryRun ? "rehearse" : "write", work), losses: [] };
  } catch (error) {
    if (error instanceof EngineError || !/^SQLITE_/.test(String((error as { code?: unknown }).code)))
      throw error;
    throw migrationRefused([
      { kind: "violation", cause: `SQLite refuses the change: ${(error as Error).message}.`, fix: "" },
    ]);
  }
}

function applyRenames(connection: Connection, model: Model, table: TableRecord): string[] {
  const steps: string[] = [];
  const name = identifier(table.name);
  const oldTable = table.type?.oldName;
  if (oldTable && !readTable(connection, table.name) && readTable(connection, oldTable)) {
    connection.exec(sql`alter table ${identifier(oldTable)} rename to ${name}`);
    steps.push(`Rename the table ${oldTable} to ${table.name}.`);
  }

  const actual = readTable(connection, table.name);
  for (const column of table.columns) {
    const old = fieldOfColumn(model, table, column)?.oldName;
    if (!actual || !old || columnOf(actual, column.name) || !columnOf(actual, old)) continue;
    connection.exec(sql`alter table ${name} rename column ${identifier(old)} to ${identifier(column.name)}`);
    steps.push(`Rename the column ${table.name}.${old} to ${column.name}.`);
  }
  return steps;
}

function supply(connection: Connection, model: Model, lack: Lack, actual: Table | undefined): void {
  const { table } = lack;
  switch (lack.kind) {
    case "table":
      connection.exec(createTable(table));
      return void provide(connection, [...indexes(table), ...searchIndex(table)]);
    case "column":
      return addColumn(connection, model, table, lack.column, actual!);
    case "unique": {
      const own = identifier(table.name);
      const rows = sql`(select ${label(columnsAt(own, actual!.key))} as ${ROW}, * from ${own})`;
      const title = fieldTitle(recordOf(model), table, lack.unique.columns);
      refuse(runChecks(connection, [uniqueCheck(title, table, rows, lack.unique, true, sqliteDialect)]));
      return void provide(connection, indexes({ ...table, uniques: [lack.unique], indexes: [] }));
    }
    case "search":
      return void provide(connection, searchIndex(table));
  }
}

/** Existing rows get their value as the column's default: an update would fire the table's triggers. */
function addColumn(
  connection: Connection,
  model: Model,
  table: TableRecord,
  column: ColumnRecord,
  actual: Table,
): void {
  const title = fieldTitle(recordOf(model), table, [column.name]);
  const field = fieldOfColumn(model, table, column);
  const fill = field && !column.computed ? fillOf(field, new Date().toISOString()) : undefined;
  const rows = connection.value(sql`select count(*) from ${identifier(table.name)}`) as number;
  if (table.key.includes(column.name)) {
    const cause = `${title} is the key, but the key of the table ${actual.name} is ${actual.key.join(" and ")}.`;
    refuse([{ kind: "violation", cause, fix: "Declare that with @id." }]);
  }
  if (column.required && !column.computed && fill === undefined && rows > 0) {
    const cause = `${title} is required, but would be empty in ${counted(rows, "row")}.`;
    refuse([
      { kind: "violation", cause, fix: "Give it a @migrationValue or a @default, or make it optional." },
    ]);
  }

  const computed = column.computed && { ...column.computed, stored: false };
  const head = columnDefinition(table, { ...column, computed, default: undefined });
  const fallback = fill === undefined ? nothing : sql` default ${constant(fill, column.storage)}`;
  const key = table.foreignKeys.find(({ columns }) => columns.length === 1 && columns[0] === column.name);
  connection.exec(
    sql`alter table ${identifier(table.name)} add column ${head}${fallback}${key ? sql` ${references(key)}` : nothing}`,
  );
}

/** An index is wanted unless the table has one that starts with the same columns, its key aside. */
function addIndexes(connection: Connection, record: ModelRecord): string[] {
  const tables = readTables(connection, record);
  return record.tables.flatMap((table) => {
    const actual = tables.get(table.name)!;
    const served = (columns: readonly string[]): boolean =>
      [actual.key, ...actual.indexes].some((own) =>
        columns.every((name, at) => sameName(own[at] ?? "", name) || (at > 0 && table.key.includes(name))),
      );
    const missing = actual.key.length === 0 ? [] : table.indexes.filter(({ columns }) => !served(columns));
    if (missing.length > 0) provide(connection, indexes({ ...table, uniques: [], indexes: missing }));
    return missing.map(({ columns }) => `Add an index for ${fieldTitle(record, table, columns)}.`);
  });
}

function refuse(obstacles: readonly Obstacle[]): void {
  if (obstacles.length > 0) throw migrationRefused(obstacles);
}
