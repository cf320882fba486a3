import type { ColumnDiff, Diff, TableDiff } from "../../migrate/diff.ts";
import type { NewRows } from "../../migrate/new-rows.ts";
import { same, type ColumnRecord, type TableRecord } from "../../migrate/record.ts";
import { fittedName, nameOf } from "../dialect/names.ts";
import { STORAGES } from "../dialect/storages.ts";
import { identifier, joined, literal, sql, type Sql } from "../../../sql/sql.ts";
import { columnDefinition, columnType, createTable } from "./definitions.ts";
import {
  createDerived,
  dropDerived,
  derivedObjectsOf,
  keyName,
  textOf,
  type DerivedObject,
} from "./derived-objects.ts";
import type { ServerInfo } from "../server-info.ts";

/** How a table that stays gets its new columns. */
interface Alteration {
  readonly table: TableDiff;
  readonly before: TableRecord;
  /** The old column that each new one goes on in, with the indexes and views that other people made on it. */
  readonly homes: ReadonlyMap<ColumnDiff, ColumnRecord>;
  /** The columns whose values must be worked out, each with the spare column that takes them first. */
  readonly staged: ReadonlyMap<ColumnDiff, Sql>;
  /** The old columns that keep their names, their types and their values. */
  readonly steady: ReadonlySet<string>;
  readonly keepsKey: boolean;
}

export interface AlterationPlan {
  readonly statements: readonly Sql[];
  /** The old tables in which a value is changed or dropped. */
  readonly rewritten: readonly TableRecord[];
}

const ROW = identifier("#old row");

/**
 * The statements that take the old tables to the new. Tables are altered where they stand, so their grants and
 * whatever else depends on them stay. Every new value is worked out before any old one is changed.
 */
export function planAlterations(
  diff: Diff,
  rows: NewRows,
  changes: (column: ColumnDiff) => boolean,
  server: ServerInfo,
): AlterationPlan {
  const altered = diff.tables.filter(({ before }) => before).map((table) => alterationOf(table, changes));
  const added = diff.tables.filter(({ before }) => !before);
  const { dropped, created } = derivedChanges(diff, altered, server);
  const spareTable = (table: TableDiff): string => `_sdlite_new_${added.indexOf(table)}`;
  const droppedNames = diff.droppedTables.map(({ name }) => name);

  const statements = [
    ...dropDerived(dropped),
    ...added.flatMap((table) => newTable(table, spareTable(table), rows)),
    ...altered.flatMap((alteration) => stage(alteration, rows)),
    ...(droppedNames.length > 0 ? [sql`drop table ${joined(droppedNames.map(nameOf))}`] : []),
    ...droppedNames.map((name) => sql`delete from _sdlite_keys where name = ${literal(name)}`),
    ...altered.flatMap(settle),
    ...renamed(altered.flatMap(tableRename)),
    ...added.map((table) => renameTable(spareTable(table), table.after.name)),
    ...createDerived(created),
  ];
  const loses = ({ table, staged }: Alteration): boolean => table.dropped.length + staged.size > 0;
  return {
    statements,
    rewritten: [...diff.droppedTables, ...altered.filter(loses).map(({ before }) => before)],
  };
}

function alterationOf(table: TableDiff, changes: (column: ColumnDiff) => boolean): Alteration {
  const [before, { after }] = [table.before!, table];
  const homes = new Map<ColumnDiff, ColumnRecord>();
  const staged = new Map<ColumnDiff, Sql>();
  const steady = new Set<string>();

  for (const column of table.columns.filter((each) => !each.after.computed)) {
    const { source, fill } = column;
    const old = source?.kind === "column" ? source.column : undefined;
    if (old && !old.computed && ![...homes.values()].includes(old)) homes.set(column, old);
    const isAsItWas = homes.has(column) && !changes(column) && (fill === undefined || old!.required);
    if (source && !isAsItWas) staged.set(column, identifier(`#new ${staged.size}`));
    if (isAsItWas && old!.name === column.after.name) steady.add(old!.name);
  }

  const shaken = before.columns.filter(({ name, computed }) => !computed && !steady.has(name));
  for (const column of table.columns.filter((each) => each.after.computed)) {
    const old = before.columns.find(({ name }) => name === column.after.name);
    const text = textOf([columnDefinition(after, column.after)]);
    if (!old || text !== textOf([columnDefinition(before, old)])) continue;
    if (shaken.some(({ name }) => text.includes(fittedName(name)))) continue;
    homes.set(column, old);
    steady.add(old.name);
  }

  const oldKey = after.key.map((name) => {
    const column = table.columns.find((each) => each.after.name === name)!;
    return !staged.has(column) && homes.get(column)?.name;
  });
  return { table, before, homes, staged, steady, keepsKey: same(oldKey, before.key) };
}

/** An object stays where it is defined as it was, on columns that are as they were. */
function derivedChanges(
  diff: Diff,
  altered: readonly Alteration[],
  server: ServerInfo,
): { dropped: DerivedObject[]; created: DerivedObject[] } {
  const byOldName = new Map(altered.map((alteration) => [alteration.before.name, alteration]));
  const isSteady = (name: string, columns?: readonly string[]): boolean => {
    const alteration = byOldName.get(name);
    if (alteration?.table.after.name !== name) return false;
    return (
      (columns ?? alteration.before.key).every((column) => alteration.steady.has(column)) &&
      (columns !== undefined || alteration.keepsKey)
    );
  };
  const own = (table: TableRecord, keepsKey = false): DerivedObject[] =>
    derivedObjectsOf(table, server).filter(({ kind }) => kind !== "key" || !keepsKey);

  const wanted = new Map(
    diff.tables
      .flatMap(({ before, after }) => own(after, before && byOldName.get(before.name)!.keepsKey))
      .map((object) => [textOf(object.create), object]),
  );
  const dropped = diff.before.tables.flatMap((table) =>
    own(table, byOldName.get(table.name)?.keepsKey).filter(({ columns, target, create }) => {
      const stands = isSteady(table.name, columns) && (target === undefined || isSteady(target));
      return !(stands && wanted.delete(textOf(create)));
    }),
  );
  return { dropped, created: [...wanted.values()] };
}

function newTable(table: TableDiff, name: string, rows: NewRows): Sql[] {
  const create = createTable({ ...table.after, name });
  if (!table.pairs) return [create];
  const columns = joined(
    table.after.columns.filter(({ computed }) => !computed).map((column) => nameOf(column.name)),
  );
  return [
    create,
    sql`insert into ${nameOf(name)} (${columns}) select ${columns} from ${rows.stored(table)} as ${ROW}`,
  ];
}

function stage({ table, before, staged }: Alteration, rows: NewRows): Sql[] {
  const orphans = table.rekeyed
    ? [sql`delete from ${nameOf(before.name)} as ${ROW} where ${rows.isOrphan(table, ROW)}`]
    : [];
  if (staged.size === 0) return orphans;
  const spares = [...staged].map(([{ after }, spare]) => sql`add ${spare} ${columnType(after)}`);
  const values = [...staged].map(([column, spare]) => sql`${spare} = ${rows.value(table, column, ROW)}`);
  return [
    ...orphans,
    sql`alter table ${nameOf(before.name)} ${joined(spares)}`,
    sql`update ${nameOf(before.name)} as ${ROW} set ${joined(values)}`,
  ];
}

/** Gives a table its new columns, while it still has its old name. */
function settle({ table, before, homes, staged }: Alteration): Sql[] {
  const alter = (action: Sql): Sql => sql`alter table ${nameOf(before.name)} ${action}`;
  const rename = (from: Sql, to: Sql): Sql => alter(sql`rename ${from} to ${to}`);
  const kept = new Set(homes.values());
  const computedFirst = before.columns.toSorted((a, b) => Number(!a.computed) - Number(!b.computed));
  const fresh = table.columns.filter((column) => !homes.has(column));

  return [
    ...computedFirst.filter((old) => !kept.has(old)).map(({ name }) => alter(sql`drop ${nameOf(name)}`)),
    ...[...homes].flatMap(([column, old]) => {
      const [name, spare] = [nameOf(old.name), staged.get(column)];
      return [
        ...(old.required && !column.after.required && !old.computed
          ? [alter(sql`alter ${name} drop not null`)]
          : []),
        ...(spare
          ? [
              alter(sql`alter ${name} type ${columnType(column.after)} using ${spare}`),
              alter(sql`drop ${spare}`),
            ]
          : []),
      ];
    }),
    ...renamed(
      [...homes]
        .filter(([{ after }, old]) => after.name !== old.name)
        .map(([{ after }, old]): Rename => [
          old.name,
          after.name,
          (from, to) => [rename(nameOf(from), nameOf(to))],
        ]),
    ),
    ...fresh.flatMap((column) => {
      const { after, fill } = column;
      const [name, spare] = [nameOf(after.name), staged.get(column)];
      if (after.computed) return [];
      if (spare) return [rename(spare, name)];
      if (fill === undefined) return [alter(sql`add ${name} ${columnType(after)}`)];
      // PostgreSQL notes a constant default once for all rows, and writes none of them.
      const value = literal(STORAGES[after.storage].encode(fill));
      return [
        alter(sql`add ${name} ${columnType(after)} default ${value}`),
        alter(sql`alter ${name} drop default`),
      ];
    }),
    ...table.columns
      .filter((column) => column.after.required && !column.after.computed && !homes.get(column)?.required)
      .map(({ after }) => alter(sql`alter ${nameOf(after.name)} set not null`)),
    ...fresh
      .filter(({ after }) => after.computed)
      .map(({ after }) => alter(sql`add ${columnDefinition(table.after, after)}`)),
  ];
}

type Rename = readonly [from: string, to: string, statements: (from: string, to: string) => Sql[]];

/** By way of spare names, since two may be trading theirs. */
function renamed(renames: readonly Rename[]): Sql[] {
  const spare = (index: number): string => `_sdlite_spare_${index}`;
  return [
    ...renames.flatMap(([from, , statements], index) => statements(from, spare(index))),
    ...renames.flatMap(([, to, statements], index) => statements(spare(index), to)),
  ];
}

function tableRename({ before, table: { after }, keepsKey }: Alteration): Rename[] {
  const statements = (from: string, to: string): Sql[] => [
    renameTable(from, to),
    sql`update _sdlite_keys set name = ${literal(to)} where name = ${literal(from)}`,
    ...(keepsKey
      ? [sql`alter index if exists ${nameOf(keyName(from))} rename to ${nameOf(keyName(to))}`]
      : []),
  ];
  return before.name === after.name ? [] : [[before.name, after.name, statements]];
}

function renameTable(from: string, to: string): Sql {
  return sql`alter table ${nameOf(from)} rename to ${nameOf(to)}`;
}
