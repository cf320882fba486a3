import type { Default } from "../../../../schema/model.ts";
import { builtInScalar } from "../../../../schema/scalars/built-in.ts";
import { cast } from "../../migrate/cast.ts";
import { sameName } from "../../migrate/match-names.ts";
import { identifier, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import type { DescribedTable, DescribedColumn, CatalogForeignKey } from "../../adopt/catalog.ts";
import { instantOf } from "./dates.ts";
import {
  columnOf,
  readTable,
  sampled,
  tableNames,
  type Affinity,
  type Table,
  type TableColumn,
} from "./tables.ts";

/** What a declared type says beyond its affinity. The first that matches counts. */
const DECLARED: readonly (readonly [RegExp, string])[] = [
  [/^bool|^bit$|^tinyint ?\(1\)/i, "Boolean"],
  [/datetime|timestamp/i, "DateTime"],
  [/^date$/i, "LocalDate"],
  [/^time\b/i, "Time"],
  [/^json$/i, "JSON"],
  [/^(uuid|guid|uniqueidentifier|string|enum)/i, "String"],
  [/big ?int|int8|int64/i, "BigInt"],
  [/^(decimal|money|smallmoney)|^(numeric|number) ?\(/i, "Decimal"],
  [/blob$|binary|bytea|image/i, "Blob"],
];
const BY_AFFINITY: Record<Affinity, string> = {
  integer: "Int",
  real: "Float",
  numeric: "Float",
  text: "String",
  none: "String",
};
const CLOCK =
  /^\(?\s*(current_(timestamp|date|time)|(datetime|date|time|unixepoch)\s*\(\s*('now')?\s*\))\s*\)?$/i;

/** What the first rows of a column hold. */
type Holdings = Record<
  "text" | "blob" | "fraction" | "wide" | "flags" | "undated" | "timed" | "any",
  boolean
>;

/** Every table and view that can be read. SQLite holds no column to its type, so the values have a say too. */
export function describeTables(connection: Connection): readonly DescribedTable[] {
  const tables = tableNames(connection).flatMap((name) => readTable(connection, name) ?? []);
  return tables.map((table) => ({
    name: table.name,
    view: table.view,
    key: table.key,
    uniques: table.uniques,
    indexes: table.indexes,
    columns: table.columns.map((column) => describe(connection, table, column)),
    foreignKeys: table.foreignKeys.flatMap((key) => resolved(connection, table, key, tables)),
  }));
}

function describe(connection: Connection, table: Table, column: TableColumn): DescribedColumn {
  const holdings = holdingsOf(connection, table, column);
  const scalar = scalarOf(column, holdings, table.key.includes(column.name));
  const fallback = defaultOf(column, scalar);
  // Where only the table can work out the default, create must be free to leave the field out.
  const insists = column.default === undefined || fallback !== undefined;
  return {
    name: column.name,
    scalar,
    required: column.notNull && insists && !column.generated,
    default: fallback,
    generated: column.generated,
  };
}

function holdingsOf(connection: Connection, table: Table, column: TableColumn): Holdings {
  const [found] = connection.rows(sql`select
      max(typeof(value) = 'text'), max(typeof(value) = 'blob'), max(typeof(value) = 'real'),
      max(typeof(value) = 'integer' and value not between -2147483648 and 2147483647),
      min(lower(value) in ('0', '1', 't', 'f', 'true', 'false', 'y', 'n', 'yes', 'no')),
      max(${instantOf(sql`value`)} is null), max(${instantOf(sql`value`)} not like '%T00:00:00.000Z'), count(*) > 0
    from ${sampled(table, column)} where value is not null and (value <> '' or ${column.notNull ? sql`true` : sql`false`})`);
  const [text, blob, fraction, wide, flags, undated, timed, any] = found!.map(Boolean) as boolean[];
  return { text, blob, fraction, wide, flags, undated, timed, any } as Holdings;
}

function scalarOf({ declared, affinity }: TableColumn, holds: Holdings, inKey: boolean): string {
  const stated = DECLARED.find(([pattern]) => pattern.test(declared))?.[1] ?? BY_AFFINITY[affinity];
  const number = holds.fraction ? "Float" : holds.wide ? "BigInt" : "Int";
  const byValues = holds.text ? "String" : holds.blob ? "Blob" : number;
  if (!holds.any) return stated === "Float" && inKey ? "Int" : stated;

  switch (stated) {
    case "String":
      return affinity === "none" || (holds.blob && !holds.text) ? byValues : stated;
    case "Blob":
      return holds.blob ? stated : byValues;
    case "Boolean":
      return holds.flags ? stated : byValues;
    case "LocalDate":
    case "DateTime":
      return holds.undated ? byValues : holds.timed ? "DateTime" : stated;
    case "Time":
      return holds.undated ? byValues : stated;
    case "JSON":
      return stated;
    case "Int":
      return byValues;
    default:
      return holds.text || holds.blob || (inKey && affinity === "numeric") ? byValues : stated;
  }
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
  const columns = key.columns.map((name) => columnOf(table, name)!.name);
  const targets = (key.targets.length > 0 ? key.targets : (target?.key ?? [])).flatMap(
    (name) => (target && columnOf(target, name)?.name) ?? [],
  );
  if (!target || targets.length !== columns.length) return [];

  const own = sql`own.${identifier(columns[0]!)}`;
  const matters =
    columns.length === 1 && (columnOf(table, columns[0]!)!.notNull || table.key.includes(columns[0]!));
  const dangling =
    matters &&
    connection.value(sql`select 1 from ${identifier(table.name)} as own where not exists
      (select 1 from ${identifier(target.name)} as target where target.${identifier(targets[0]!)} = ${own}) limit 1`) ===
      1;
  return [{ ...key, columns, table: target.name, targets, dangling }];
}
