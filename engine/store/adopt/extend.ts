import type { Model } from "../../../schema/model.ts";
import type { Awaitable } from "../../base/awaitable.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { sql, type Sql } from "../../sql/sql.ts";
import { fillOf } from "../migrate/conversion.ts";
import { fieldOfColumn } from "../migrate/field-of-column.ts";
import { ROW } from "../migrate/new-rows.ts";
import { counted, fieldTitle, migrationRefused } from "../migrate/obstacles.ts";
import { recordOf } from "../migrate/record-model.ts";
import type { ColumnRecord, TableRecord } from "../migrate/record.ts";
import { uniqueCheck } from "../migrate/row-checks.ts";
import { runChecks } from "../migrate/run-checks.ts";
import type { Session } from "../session.ts";
import type { Catalog } from "./catalog.ts";
import { findMissingParts, hasColumn, type MissingPart } from "./missing-parts.ts";

/** What `extend` needs of a database. */
export interface Extender {
  readonly session: Session;
  readonly dialect: Dialect;
  readCatalog(): Awaitable<Catalog>;
  /** A key as text, for messages. */
  label(key: readonly Sql[]): Sql;
  createTable(table: TableRecord): Awaitable<void>;
  /** The rows that are there get `fill` as the column's default, since an update would fire the table's triggers. */
  addColumn(table: TableRecord, column: ColumnRecord, fill: unknown): Awaitable<void>;
  /** Makes the indexes for a table's uniques, indexes and searched columns. */
  addIndexes(table: TableRecord): Awaitable<void>;
  /** Makes what had to wait until every table and column was there, and gives any steps of its own. */
  finish(): Awaitable<string[]>;
}

/**
 * The migration of an adopted database, within an open transaction: it applies `@rename`, and adds what the schema
 * needs. It drops nothing, redefines no column and records no model, so the database stays adopted.
 */
export async function extend(extender: Extender, model: Model): Promise<string[]> {
  const record = recordOf(model);
  const steps = await applyRenames(extender, model);
  async function supplyAll(isDue: (part: MissingPart) => boolean): Promise<void> {
    for (const part of findMissingParts(record, await extender.readCatalog()).filter(isDue)) {
      await supply(extender, model, part);
      steps.push(`Add ${part.title}.`);
    }
  }

  await supplyAll(({ kind }) => kind !== "index");
  const ownSteps = await extender.finish();
  // Plain indexes come last, as a unique one that was just added may serve for them.
  await supplyAll(({ kind }) => kind === "index");
  return [...steps, ...ownSteps];
}

async function applyRenames({ session, dialect, readCatalog }: Extender, model: Model): Promise<string[]> {
  const catalog = await readCatalog();
  const steps: string[] = [];
  for (const table of recordOf(model).tables) {
    const name = catalog.table(table.name) ? table.name : (table.type?.oldName ?? table.name);
    const actual = catalog.table(name);
    if (!actual) continue;
    if (name !== table.name) {
      await session.run(sql`alter table ${dialect.name(name)} rename to ${dialect.name(table.name)}`);
      steps.push(`Rename the table ${name} to ${table.name}.`);
    }
    for (const column of table.columns) {
      const old = fieldOfColumn(model, table, column)?.oldName;
      if (!old || hasColumn(catalog, actual, column.name) || !hasColumn(catalog, actual, old)) continue;
      await session.run(
        sql`alter table ${dialect.name(table.name)} rename column ${dialect.name(old)} to ${dialect.name(column.name)}`,
      );
      steps.push(`Rename the column ${table.name}.${old} to ${column.name}.`);
    }
  }
  return steps;
}

async function supply(extender: Extender, model: Model, part: MissingPart): Promise<void> {
  switch (part.kind) {
    case "table":
      return extender.createTable(part.table);
    case "column":
      return extender.addColumn(part.table, part.column, await fillFor(extender, model, part));
    case "unique":
      await refuseDuplicates(extender, model, part);
      return extender.addIndexes(part.table);
    case "search":
    case "index":
      return extender.addIndexes(part.table);
  }
}

/** The value that the rows get in a new column. Throws if the column cannot be added. */
async function fillFor(
  { session, dialect }: Extender,
  model: Model,
  { table, column, actual }: Extract<MissingPart, { kind: "column" }>,
): Promise<unknown> {
  const title = fieldTitle(recordOf(model), table, [column.name]);
  const refused = (cause: string, fix: string): Error =>
    migrationRefused([{ kind: "violation", cause, fix }]);
  if (table.key.includes(column.name)) {
    const other = actual.key.join(" and ") || "the number of each row";
    throw refused(
      `${title} is the key, but the key of the table ${actual.name} is ${other}.`,
      "Declare that with @id.",
    );
  }
  if (column.computed) return undefined;

  const field = fieldOfColumn(model, table, column);
  const fill = field && fillOf(field, new Date().toISOString());
  if (fill !== undefined || !column.required) return fill;
  const rows = Number(await session.value(sql`select count(*) from ${dialect.name(table.name)}`));
  if (rows === 0) return undefined;
  throw refused(
    `${title} is required, but would be empty in ${counted(rows, "row")}.`,
    "Give it a @migrationValue or a @default, or make it optional.",
  );
}

async function refuseDuplicates(
  { session, dialect, label }: Extender,
  model: Model,
  { table, unique, actual }: Extract<MissingPart, { kind: "unique" }>,
): Promise<void> {
  const own = dialect.name(table.name);
  const key = actual.key.map((name) => sql`${own}.${dialect.name(name)}`);
  const rows = sql`(select ${label(key)} as ${ROW}, * from ${own})`;
  const title = fieldTitle(recordOf(model), table, unique.columns);
  const obstacles = await runChecks(session, [uniqueCheck(title, table, rows, unique, true, dialect)]);
  if (obstacles.length > 0) throw migrationRefused(obstacles);
}
