import { bound, identifier, literal, sql, trusted, type Sql } from "../../../sql/sql.ts";
import { OWN_PREFIX } from "../../migrate/stored-record.ts";
import type { Connection } from "../driver/connection.ts";
import type { ColumnDiff, Diff, TableDiff } from "../../migrate/diff.ts";
import { sameName } from "../../migrate/match-names.ts";
import { storedColumns } from "../../migrate/new-rows.ts";
import { same, type ModelRecord, type TableRecord } from "../../migrate/record.ts";
import {
  derivedObjectsOf,
  drop,
  isAsWanted,
  isDerived,
  isFeatureTable,
  provide,
  schemaObjects,
} from "./derived-objects.ts";
import type { Converter } from "./converter.ts";
import { columnDefinition, columnList, constraints, createTable, isCounted, textOf } from "./definitions.ts";
import { SqliteRows } from "./new-rows.ts";
import {
  additionsTo,
  oldTable,
  renameForOthers,
  renameTable,
  underOldNames,
  type Additions,
  type OldTable,
} from "./old-tables.ts";
import { backlogOf, searchTableOf } from "../dialect/search.ts";
import { createMany } from "./create-many.ts";

export function createTables(connection: Connection, record: ModelRecord): void {
  const definitionsOf = (table: TableRecord): Sql[] => [
    createTable(table),
    ...derivedObjectsOf(table).flatMap(({ create, fill }) => (fill ? [create, fill] : [create])),
  ];
  createMany(connection, record.tables.map(definitionsOf));
}

/**
 * Makes the database match the new record. It needs an open transaction, and foreign keys switched off: dropping a
 * table would otherwise cascade. `rewritten` are the tables whose values change.
 */
export function applyDiff(
  connection: Connection,
  diff: Diff,
  converter: Converter,
  rewritten: ReadonlySet<TableDiff>,
): void {
  const rebuilt = diff.tables.filter((table) => rewritten.has(table) || !canStay(table));
  const old = [
    ...rebuilt.flatMap((table) => (table.before ? [oldTable(table.before, table)] : [])),
    ...diff.droppedTables.map((table) => oldTable(table)),
  ];

  const wanted = diff.after.tables.flatMap(derivedObjectsOf);
  const byName = new Map(wanted.map((object) => [object.name, object]));
  const doomed = new Set(old.flatMap(({ name }) => [name, searchTableOf(name), backlogOf(name)]));
  for (const object of schemaObjects(connection).filter(isDerived)) {
    // An old table's indexes serve the copying of its rows, and then go with it.
    const goes = doomed.has(object.table)
      ? object.type !== "index"
      : !isAsWanted(object, byName.get(object.name));
    if (goes) drop(connection, object);
  }

  const additions = setAside(connection, diff, old);
  const carried = (table: OldTable | undefined): string[] =>
    additions.get(table!)?.columns.flatMap(({ name, generated }) => (generated ? [] : [name])) ?? [];
  const rows = new SqliteRows(diff, converter, (name) => {
    const table = old.find(({ record }) => record.name === name);
    return table ? underOldNames(table, carried(table)) : identifier(name);
  });

  for (const table of rebuilt) {
    const predecessor = old.find(({ successor }) => successor === table);
    const foreign = additions.get(predecessor!)?.columns.map(({ definition }) => definition);
    connection.exec(createTable(table.after, foreign));
    if (!table.before && !table.pairs) continue;
    const names = columnList([
      ...storedColumns(table).map(({ after }) => after.name),
      ...carried(predecessor),
    ]);
    connection.exec(
      sql`insert into ${identifier(table.after.name)} (${names}) select ${names} from ${rows.stored(table, carried(predecessor))}`,
    );
    if (predecessor && isCounted(predecessor.record) && isCounted(table.after))
      keepCounting(connection, predecessor.name, table.after.name);
  }

  for (const { name } of old) drop(connection, { type: "table", name });
  for (const table of diff.tables.filter((each) => !rebuilt.includes(each))) {
    for (const { after } of addedColumns(table))
      connection.exec(
        sql`alter table ${identifier(table.after.name)} add column ${columnDefinition(table.after, after)}`,
      );
  }
  for (const { objects } of additions.values())
    for (const object of objects) connection.exec(trusted(object.sql));
  provide(connection, wanted);
}

/** Moves the old tables out of their successors' way, and notes what other people had added to them. */
function setAside(connection: Connection, diff: Diff, old: readonly OldTable[]): Map<OldTable, Additions> {
  const ofFeatures = schemaObjects(connection)
    .map(({ name }) => name)
    .filter(isFeatureTable);
  const own = new Set([OWN_PREFIX, ...ofFeatures, ...diff.before.tables.map(({ name }) => name)]);
  const isForeign = schemaObjects(connection).some((object) => !own.has(object.name) && !isDerived(object));
  if (isForeign) renameForOthers(connection, old, own);

  const objects = schemaObjects(connection);
  const additions = new Map(
    old.filter(({ successor }) => successor).map((table) => [table, additionsTo(connection, table, objects)]),
  );
  // The legacy rename leaves every mention of the table as it is, for the successor to answer to.
  connection.exec(sql`pragma legacy_alter_table = on`);
  try {
    old.forEach((table, at) => renameTable(connection, table, `${OWN_PREFIX}_old_${at}`));
  } finally {
    connection.exec(sql`pragma legacy_alter_table = off`);
  }
  return additions;
}

/** A key that was used once, and deleted, is not given out again. */
function keepCounting(connection: Connection, from: string, to: string): void {
  const last = sql`select max(seq) from sqlite_sequence where name in (${bound(from)}, ${bound(to)})`;
  connection.run(sql`update sqlite_sequence set seq = coalesce((${last}), 0) where name = ${bound(from)}`);
  connection.run(sql`delete from sqlite_sequence where name = ${bound(to)}`);
  connection.run(sql`update sqlite_sequence set name = ${literal(to)} where name = ${bound(from)}`);
}

/** Whether a table needs at most some new columns, which SQLite adds without copying a row. */
function canStay(table: TableDiff): boolean {
  const { before, after } = table;
  if (before?.name !== after.name) return false;
  const texts = (parts: Sql[]): string[] => parts.map(textOf);
  if (!same(texts(constraints(before)), texts(constraints(after)))) return false;

  const stays = before.columns.every((old) => {
    const column = table.columns.find((each) => each.after.name === old.name);
    const fromItself = old.computed ?? (column?.source?.kind === "column" && column.source.column === old);
    return (
      column &&
      fromItself &&
      textOf(columnDefinition(before, old)) === textOf(columnDefinition(after, column.after))
    );
  });
  return stays && addedColumns(table).every((column) => canBeAdded(after, column));
}

function addedColumns({ before, columns }: TableDiff): ColumnDiff[] {
  return columns.filter(({ after }) => !before!.columns.some(({ name }) => sameName(name, after.name)));
}

function canBeAdded(table: TableRecord, { after, source, fill }: ColumnDiff): boolean {
  if (source || table.key.includes(after.name)) return false;
  if (after.computed) return !after.computed.stored;
  if (fill === undefined) return !after.required && !after.default;
  return same(after.default, { kind: "value", value: fill });
}
