import { EngineError } from "../../../base/engine-error.ts";
import { bound, identifier, joined, sql, trusted, type Sql } from "../../../sql/sql.ts";
import { OWN_PREFIX } from "../../migrate/stored-record.ts";
import { ROWID } from "../dialect/rowid.ts";
import type { Connection } from "../driver/connection.ts";
import type { TableDiff } from "../../migrate/diff.ts";
import { sameName } from "../../migrate/match-names.ts";
import { migrationRefused, type Obstacle } from "../../migrate/obstacles.ts";
import type { TableRecord } from "../../migrate/record.ts";
import { isDerived, schemaObjects, type SchemaObject } from "./derived-objects.ts";
import { tableParts } from "./table-text.ts";

const REMOVED = `${OWN_PREFIX}_removed_`;

/** A table that a migration replaces or drops, and the names that it and its columns have by now. */
export interface OldTable {
  readonly record: TableRecord;
  readonly successor: TableDiff | undefined;
  name: string;
  readonly columns: Map<string, string>;
}

/** What someone else added to a table, and its successor is to have too. */
export interface Additions {
  readonly columns: readonly {
    readonly name: string;
    readonly definition: Sql;
    readonly generated: boolean;
  }[];
  readonly objects: readonly SchemaObject[];
}

export function oldTable(record: TableRecord, successor?: TableDiff): OldTable {
  return {
    record,
    successor,
    name: record.name,
    columns: new Map(record.columns.map(({ name }) => [name, name])),
  };
}

/**
 * Gives the old tables and columns their new names, so that SQLite rewrites the views, triggers, indexes and
 * foreign keys that other people made on them. What is removed gets a telltale name, which shows who needs it.
 */
export function renameForOthers(
  connection: Connection,
  tables: readonly OldTable[],
  ownTables: ReadonlySet<string>,
): void {
  const renames = tables.flatMap((table) => renamesOf(connection, table));
  try {
    // By way of spare names, since two may be trading theirs.
    renames.forEach(({ rename }, at) => rename(`${OWN_PREFIX}_spare_${at}`));
    for (const { rename, to } of renames) rename(to);
  } catch (error) {
    if (error instanceof EngineError) throw error;
    const cause = `A definition that the schema did not make is in the way: ${(error as Error).message}.`;
    throw migrationRefused([{ kind: "violation", cause, fix: "Mend or drop it first." }]);
  }

  const isOwn = (name: string): boolean => ownTables.has(name) || tables.some((table) => table.name === name);
  const others = schemaObjects(connection).filter((object) => !isDerived(object));
  const obstacles = others.flatMap(({ type, name, table, sql: text }): Obstacle[] => {
    const needed = new RegExp(`${REMOVED}([^"\\s,)]+)`).exec(text)?.[1];
    if (!needed || table.startsWith(REMOVED) || (type === "table" && isOwn(name))) return [];
    const cause = `The ${type} ${name}, which the schema did not make, needs ${needed}, which is removed.`;
    return [{ kind: "violation", cause, fix: `Change or drop that ${type} first.` }];
  });
  if (obstacles.length > 0) throw migrationRefused(obstacles);
}

function renamesOf(connection: Connection, table: OldTable): { to: string; rename: (to: string) => void }[] {
  const { record, successor, columns } = table;
  const newName = (old: string): string =>
    successor!.columns.find(
      ({ after, source }) =>
        (source?.kind === "column" && source.column.name === old) ||
        (after.name === old &&
          (after.computed ?? (source && source.kind !== "column" && source.kind !== "generated"))),
    )?.after.name ?? REMOVED + old;

  const renames = [...(successor ? columns.keys() : [])]
    .filter((old) => newName(old) !== old)
    .map((old) => ({
      to: newName(old),
      rename(to: string): void {
        connection.exec(
          sql`alter table ${identifier(table.name)} rename column ${identifier(columns.get(old)!)} to ${identifier(to)}`,
        );
        columns.set(old, to);
      },
    }));
  const to = successor?.after.name ?? REMOVED + record.name;
  return to === record.name
    ? renames
    : [...renames, { to, rename: (name) => renameTable(connection, table, name) }];
}

export function renameTable(connection: Connection, table: OldTable, name: string): void {
  connection.exec(sql`alter table ${identifier(table.name)} rename to ${identifier(name)}`);
  table.name = name;
}

export function additionsTo(
  connection: Connection,
  table: OldTable,
  objects: readonly SchemaObject[],
): Additions {
  const own = objects.filter((object) => sameName(object.table, table.name) && !isDerived(object));
  const parts = tableParts(own.find(({ type }) => type === "table")!.sql);
  const columns = connection
    .rows(sql`select name, hidden from pragma_table_xinfo(${bound(table.name)})`)
    .map(([name, hidden], at) => ({
      name: name as string,
      definition: trusted(parts[at]!),
      generated: hidden !== 0,
    }))
    .filter(({ name }) => ![...table.columns.values()].includes(name));
  return { columns, objects: own.filter(({ type }) => type !== "table") };
}

/** The table as a query, with its columns under their old names. */
export function underOldNames({ record, name, columns }: OldTable, carried: readonly string[]): Sql {
  const all = [
    ...columns,
    ...[...carried, ...(record.type ? [ROWID] : [])].map((each) => [each, each] as const),
  ];
  return sql`(select ${joined(all.map(([old, now]) => sql`${identifier(now)} as ${identifier(old)}`))} from ${identifier(name)})`;
}
