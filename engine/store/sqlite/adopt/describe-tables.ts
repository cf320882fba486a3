import type { Default } from "../../../../schema/model.ts";
import { builtInScalar } from "../../../../schema/scalars/built-in.ts";
import type { Purpose } from "../../database.ts";
import { cast } from "../../migrate/cast.ts";
import { sameName } from "../../migrate/match-names.ts";
import { identifier, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import type { Description, DescribedTable, DescribedColumn, CatalogForeignKey } from "../../adopt/catalog.ts";
import { Formats, USUAL } from "./infer-format.ts";
import { surveyTable, type Surveyed } from "./survey-table.ts";
import { holdsNull } from "./table-facts.ts";
import { columnOf, obstacleTo, readTable, tableNames, type Table, type TableColumn } from "./tables.ts";

const CLOCK =
  /^\(?\s*(current_(timestamp|date|time)|(datetime|date|time|unixepoch)\s*\(\s*('now')?\s*\))\s*\)?$/i;

/** Every table and view that can be read, and a sentence for each that cannot. */
export function describeTables(connection: Connection, purpose: Purpose): Description {
  const names = tableNames(connection);
  const tables = names.flatMap((name) => readTable(connection, name) ?? []);
  const formats = new Formats(connection);
  const leftOut = (table: string, column?: string): string =>
    `${JSON.stringify(column === undefined ? table : `${table}.${column}`)} is left out, since it cannot be read: ${obstacleTo(connection, table, column)}.`;
  return {
    tables: tables.map((table) => describeTable(connection, table, tables, formats, purpose)),
    leftOut: [
      ...names.filter((name) => !tables.some((table) => table.name === name)).map((name) => leftOut(name)),
      ...tables.flatMap(({ name, unreadable }) => unreadable.map((column) => leftOut(name, column))),
    ],
  };
}

function describeTable(
  connection: Connection,
  table: Table,
  all: readonly Table[],
  formats: Formats,
  purpose: Purpose,
): DescribedTable {
  const { name, view, key, uniques, indexes, hasRowid } = table;
  const surveyed = surveyTable(connection, table, formats, purpose);
  const byRowid = purpose === "print" && holdsNull(connection, table, key);
  return {
    name,
    view,
    hasRowid,
    indexes,
    key: byRowid ? [] : key,
    uniques: byRowid ? [{ columns: key, ignoreCase: false }, ...uniques] : uniques,
    note: byRowid ? "Its primary key holds nulls, so its rows go by their rowid." : undefined,
    columns: table.columns.map((column, at) => describe(column, surveyed[at]!)),
    foreignKeys: table.foreignKeys.flatMap((each) => resolved(connection, table, each, all)),
  };
}

function describe(column: TableColumn, { scalar, inference }: Surveyed): DescribedColumn {
  const fallback = defaultOf(column, scalar);
  // Where only the table can work out the default, create must be free to leave the field out.
  const insists = column.default === undefined || fallback !== undefined;
  const { format, conflict } = inference ?? {};
  // A stated format is relied on for every row, so none is stated for a column that has several.
  const isStated = !conflict && format !== USUAL.date && format !== USUAL.boolean;
  return {
    name: column.name,
    scalar,
    required: column.notNull && insists && !column.generated,
    default: fallback,
    generated: column.generated,
    format: isStated ? format : undefined,
    note:
      conflict &&
      `${conflict} All are read. To choose how new ones are written, add a format such as @db(format: "${format}").`,
  };
}

/** A default that a schema can state: a constant of the scalar, or the time. */
function defaultOf({ default: text }: TableColumn, name: string): Default | undefined {
  const scalar = builtInScalar(name)!;
  if (text === undefined || ["json", "blob"].includes(scalar.storage)) return undefined;
  if (CLOCK.test(text)) return scalar.storage === "datetime" ? { kind: "now" } : undefined;

  const [, quoted, plain] = /^\(*(?:'((?:[^']|'')*)'|(-?[\d.]+|true|false))\)*$/i.exec(text) ?? [];
  const value = quoted?.replaceAll("''", "'") ?? plain?.toLowerCase();
  try {
    return value === undefined
      ? undefined
      : { kind: "value", value: scalar.parse(cast(value, scalar.storage)) };
  } catch {
    return undefined;
  }
}

/** With its names as their tables spell them. One that points at nothing is left out. */
function resolved(
  connection: Connection,
  table: Table,
  key: CatalogForeignKey,
  tables: readonly Table[],
): CatalogForeignKey[] {
  const target = tables.find(({ name }) => sameName(name, key.table));
  const columns = key.columns.flatMap((name) => columnOf(table, name)?.name ?? []);
  const targets = (key.targets.length > 0 ? key.targets : (target?.key ?? [])).flatMap(
    (name) => (target && columnOf(target, name)?.name) ?? [],
  );
  if (!target || targets.length !== columns.length || columns.length !== key.columns.length) return [];

  const binary = table.lacksCollation || target.lacksCollation ? sql` collate binary` : sql``;
  const own = sql`own.${identifier(columns[0]!)}${binary}`;
  const matters =
    columns.length === 1 && (columnOf(table, columns[0]!)!.notNull || table.key.includes(columns[0]!));
  const dangling =
    matters &&
    connection.value(sql`select 1 from ${identifier(table.name)} as own where not exists
      (select 1 from ${identifier(target.name)} as target where target.${identifier(targets[0]!)} = ${own}) limit 1`) ===
      1;
  return [{ ...key, columns, table: target.name, targets, dangling }];
}
