import type { Model } from "../../../../schema/model.ts";
import { fillOf } from "../../migrate/conversion.ts";
import { fieldOfColumn } from "../../migrate/field-of-column.ts";
import { ROW } from "../../migrate/new-rows.ts";
import { counted, fieldTitle, migrationRefused } from "../../migrate/obstacles.ts";
import { recordOf } from "../../migrate/record-model.ts";
import type { ColumnRecord, TableRecord } from "../../migrate/record.ts";
import { uniqueCheck } from "../../migrate/row-checks.ts";
import { postgresDialect } from "../dialect/dialect.ts";
import { fittedName, nameOf } from "../dialect/names.ts";
import { STORAGES } from "../dialect/storages.ts";
import { identifier, literal, nothing, sql, trusted, type Sql } from "../../../sql/sql.ts";
import { FEED_TABLES } from "../driver/feed-tables.ts";
import type { Session } from "../../store.ts";
import { findLacks, type Lack } from "./adopt.ts";
import { columnOf, hasRelation, keyOf, readCatalog, type Catalog } from "./tables.ts";
import { label } from "../migrate/conversions.ts";
import { columnDefinition, createTable } from "../migrate/definitions.ts";
import { runChecks } from "../migrate/find-obstacles.ts";
import {
  createDerived,
  derivedObjectsOf,
  KEYS_TABLE,
  searchName,
  type DerivedObject,
} from "../migrate/derived-objects.ts";
import type { ServerInfo } from "../server-info.ts";

/**
 * The migration of an adopted database, within an open transaction: it applies `@rename`, and adds what the
 * schema needs. It drops nothing, redefines no column and records no model, so the database stays adopted.
 */
export async function extend(session: Session, model: Model, server: ServerInfo): Promise<string[]> {
  const record = recordOf(model);
  const steps = await applyRenames(session, model);
  const catalog = await readCatalog(session);
  const derived: DerivedObject[] = [];

  for (const lack of findLacks(record, catalog)) {
    derived.push(...(await supply(session, model, lack, catalog, server)));
    steps.push(`Add ${lack.title}.`);
  }
  for (const table of record.tables.filter(({ searched }) => searched.length > 0)) {
    if (
      catalog.get(fittedName(table.name))?.view !== false ||
      (await hasRelation(session, searchName(table)))
    )
      continue;
    derived.push(
      ...derivedObjectsOf({ ...table, uniques: [], indexes: [] }, server).filter(
        ({ kind }) => kind === "index",
      ),
    );
    steps.push(`Add a search index for ${fieldTitle(record, table, table.searched)}.`);
  }
  if (!(await hasRelation(session, "_sdlite_changes")))
    steps.push("Add the tables by which engines hear of each other's writes.");

  if (steps.length > 0)
    for (const statement of [KEYS_TABLE, ...FEED_TABLES, ...createDerived(derived)])
      await session.run(statement);
  return steps;
}

async function applyRenames(session: Session, model: Model): Promise<string[]> {
  const catalog = await readCatalog(session);
  const steps: string[] = [];
  for (const table of recordOf(model).tables) {
    const name = catalog.has(fittedName(table.name)) ? table.name : (table.type?.oldName ?? table.name);
    const actual = catalog.get(fittedName(name));
    if (!actual) continue;
    if (name !== table.name) {
      await session.run(sql`alter table ${nameOf(name)} rename to ${nameOf(table.name)}`);
      steps.push(`Rename the table ${name} to ${table.name}.`);
    }
    for (const column of table.columns) {
      const old = fieldOfColumn(model, table, column)?.oldName;
      if (!old || columnOf(actual, column.name) || !columnOf(actual, old)) continue;
      await session.run(
        sql`alter table ${nameOf(table.name)} rename ${nameOf(old)} to ${nameOf(column.name)}`,
      );
      steps.push(`Rename the column ${table.name}.${old} to ${column.name}.`);
    }
  }
  return steps;
}

/** Makes a table or a column, and gives the derived that go with it. */
async function supply(
  session: Session,
  model: Model,
  lack: Lack,
  catalog: Catalog,
  server: ServerInfo,
): Promise<DerivedObject[]> {
  const { table } = lack;
  const own = nameOf(table.name);
  const only = (parts: Partial<TableRecord>): DerivedObject[] =>
    derivedObjectsOf(
      { ...table, generated: undefined, uniques: [], indexes: [], searched: [], foreignKeys: [], ...parts },
      server,
    ).filter(({ kind }) => kind === "index" || kind === "reference");

  if (lack.kind === "unique") {
    const key = keyOf(catalog.get(fittedName(table.name))!).map(identifier);
    const rows = sql`(select ${label(key)} as ${ROW}, * from ${own})`;
    const dialect = postgresDialect(model, server.collation);
    const title = fieldTitle(recordOf(model), table, lack.unique.columns);
    const obstacles = await runChecks(session, [uniqueCheck(title, table, rows, lack.unique, true, dialect)]);
    if (obstacles.length > 0) throw migrationRefused(obstacles);
    return only({ uniques: [lack.unique] });
  }

  const added = lack.kind === "table" ? table.columns : [lack.column];
  await session.run(
    lack.kind === "table" ? createTable(table) : await addColumn(session, model, table, lack.column),
  );
  for (const statement of added.flatMap((column) => likeItsTarget(table, column, catalog)))
    await session.run(statement);
  if (lack.kind === "table") return derivedObjectsOf(table, server);

  const starts = ({ columns }: { columns: readonly string[] }): boolean => columns[0] === lack.column.name;
  return only({ indexes: table.indexes.filter(starts), foreignKeys: table.foreignKeys.filter(starts) });
}

/** Existing rows get their value as the column's default: an update would fire the table's triggers. */
async function addColumn(
  session: Session,
  model: Model,
  table: TableRecord,
  column: ColumnRecord,
): Promise<Sql> {
  const title = fieldTitle(recordOf(model), table, [column.name]);
  const refuse = (cause: string, fix: string): Error => migrationRefused([{ kind: "violation", cause, fix }]);
  if (table.key.includes(column.name))
    throw refuse(
      `${title} is the key, but the table ${table.name} has another.`,
      "Declare that one with @id.",
    );

  const field = fieldOfColumn(model, table, column);
  const fill = field && !column.computed ? fillOf(field, new Date().toISOString()) : undefined;
  if (column.required && !column.computed && fill === undefined) {
    const rows = (await session.value(sql`select count(*) from ${nameOf(table.name)}`)) as number;
    const fix = "Give it a @migrationValue or a @default, or make it optional.";
    if (rows > 0) throw refuse(`${title} is required, but would be empty in ${counted(rows, "row")}.`, fix);
  }
  const fallback =
    fill === undefined ? nothing : sql` default ${literal(STORAGES[column.storage].encode(fill))}`;
  return sql`alter table ${nameOf(table.name)} add ${columnDefinition(table, column)}${fallback}`;
}

/** A foreign key needs the type of the key that it points at, which may be `uuid` where the schema says `ID`. */
function likeItsTarget(table: TableRecord, { name }: ColumnRecord, catalog: Catalog): Sql[] {
  const reference = table.foreignKeys.find(({ columns }) => columns.includes(name));
  const target = reference && catalog.get(fittedName(reference.table));
  const declared = target && columnOf(target, reference.key[reference.columns.indexOf(name)]!)?.declared;
  if (!declared) return [];
  const type = trusted(declared);
  return [
    sql`alter table ${nameOf(table.name)} alter ${nameOf(name)} type ${type} using ${nameOf(name)}::${type}`,
  ];
}
