import type { Column } from "../../../../schema/model.ts";
import { columnNamed, type TableRecord } from "../../migrate/record.ts";
import { nameOf } from "../dialect/names.ts";
import { searchVector } from "../dialect/search.ts";
import { STORAGES } from "../dialect/storages.ts";
import { folded } from "../dialect/text.ts";
import { identifier, joined, literal, nothing, sql, type Sql } from "../../../sql/sql.ts";
import { writeLockKey } from "../driver/write-lock.ts";
import type { ServerInfo } from "../server-info.ts";
import { canonicalUuid } from "../../../sql/canonical.ts";
import { canonicalIndexes } from "../../migrate/canonical-indexes.ts";

/** What a table has besides its columns. It holds no values, so a migration may drop it and make it again. */
export interface DerivedObject {
  /** They are made in this order, and dropped in the reverse. */
  readonly kind: "key" | "index" | "default" | "reference";
  /** The columns that it needs, of its own table. */
  readonly columns: readonly string[];
  /** The table whose key it needs. */
  readonly target?: string;
  readonly create: readonly Sql[];
  readonly drop: readonly Sql[];
}

interface DerivedIndex extends DerivedObject {
  readonly name: string;
}

const ORDER: readonly DerivedObject["kind"][] = ["key", "index", "default", "reference"];

/** The highest key that has been deleted from each table with a counted key. */
export const KEYS_TABLE = sql`create table if not exists _sdlite_keys (name text primary key, used bigint not null)`;

/** The trigger that notes it. */
export const KEEP_KEYS = "keep keys";

const NOW: Partial<Record<Column["storage"], Sql>> = {
  datetime: sql`date_trunc('milliseconds', now())`,
  date: sql`(now() at time zone 'UTC')::date`,
  time: sql`(now() at time zone 'UTC')::time(0)`,
};

const ON_DELETE = { CASCADE: sql`cascade`, SET_NULL: sql`set null`, NO_ACTION: sql`no action` };

/** The names of a table's unique indexes, each with the columns that it covers. */
export function uniqueIndexes(table: TableRecord): [name: string, columns: readonly string[]][] {
  return [
    [keyName(table.name), table.key],
    ...table.uniques.map(({ columns, ignoreCase }): [string, readonly string[]] => [
      uniqueName(table, columns, ignoreCase),
      columns,
    ]),
  ];
}

export function derivedObjectsOf(table: TableRecord, server: ServerInfo): DerivedObject[] {
  return [
    primaryKey(table),
    ...indexes(table, server),
    ...uuidIndexes(table),
    ...caselessIndexes(table, server),
    ...defaults(table, server),
    ...references(table),
  ];
}

export function createDerived(derived: readonly DerivedObject[]): Sql[] {
  return inOrder(derived).flatMap(({ create }) => create);
}

export function dropDerived(derived: readonly DerivedObject[]): Sql[] {
  return inOrder(derived)
    .reverse()
    .flatMap(({ drop }) => drop);
}

/** The text of some definitions, to tell whether they have changed. */
export function textOf(statements: readonly Sql[]): string {
  return joined(statements, sql`; `).render(() => "").text;
}

function inOrder(derived: readonly DerivedObject[]): DerivedObject[] {
  return derived.toSorted((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
}

export function keyName(table: string): string {
  return `key ${table}`;
}

function searchName(table: TableRecord): string {
  return table.wordForm ? `search ${table.wordForm} ${table.name}` : `search ${table.name}`;
}

function uniqueName(table: TableRecord, columns: readonly string[], ignoreCase: boolean): string {
  return `unique ${table.name}(${columns.join()})${ignoreCase ? " in any case" : ""}`;
}

function primaryKey(table: TableRecord): DerivedObject {
  return {
    kind: "key",
    columns: table.key,
    ...constraint(table, keyName(table.name), sql`primary key (${names(table.key)})`),
  };
}

export function references(table: TableRecord): DerivedObject[] {
  return table.foreignKeys.map(({ columns, table: target, key, onDelete }) => ({
    kind: "reference",
    columns,
    target,
    ...constraint(
      table,
      `reference (${columns.join()}) ${target}`,
      sql`foreign key (${names(columns)}) references ${nameOf(target)} (${names(key)}) on delete ${ON_DELETE[onDelete]} deferrable initially deferred`,
    ),
  }));
}

function constraint(
  table: TableRecord,
  name: string,
  definition: Sql,
): Pick<DerivedObject, "create" | "drop"> {
  const alter = sql`alter table ${nameOf(table.name)}`;
  return {
    create: [sql`${alter} add constraint ${nameOf(name)} ${definition}`],
    drop: [sql`${alter} drop constraint if exists ${nameOf(name)}`],
  };
}

export function indexes(table: TableRecord, { collation }: ServerInfo): DerivedIndex[] {
  const parts = (columns: readonly string[], ignoreCase = false): Sql =>
    joined(
      columns.map((name) => {
        const { storage } = columnNamed(table, name);
        if (storage === "json") return sql`(${nameOf(name)}::text) collate "C"`;
        return ignoreCase && storage === "text" ? sql`(${folded(nameOf(name), collation)})` : nameOf(name);
      }),
    );
  const deletedAt = table.deletedAt === undefined ? [] : [table.deletedAt];
  const live = deletedAt.length > 0 ? sql` where ${names(deletedAt)} is null` : nothing;
  const searched = table.searched.length > 0 ? [table.searched] : [];

  return [
    ...table.uniques.map(({ columns, ignoreCase }) =>
      indexOn(
        table,
        sql`unique index`,
        uniqueName(table, columns, ignoreCase),
        [...columns, ...deletedAt],
        sql`(${parts(columns, ignoreCase)})${live}`,
      ),
    ),
    ...table.indexes.map(({ columns }) => {
      // The key breaks ties in every order. SQLite has a counted key in each index anyway, so the record omits it.
      const all = [...new Set([...columns, ...(table.generated === "increment" ? table.key : [])])];
      return indexOn(table, sql`index`, `index ${table.name}(${columns.join()})`, all, sql`(${parts(all)})`);
    }),
    ...searched.map((columns) =>
      indexOn(
        table,
        sql`index`,
        searchName(table),
        columns,
        sql`using gin ((${searchVector(columns.map(nameOf), collation)}))`,
      ),
    ),
  ];
}

function caselessIndexes(table: TableRecord, { collation }: ServerInfo): DerivedObject[] {
  return (table.caseless ?? []).map((column) =>
    indexOn(
      table,
      sql`index`,
      `index ${table.name}(${column}) in any case`,
      [column],
      sql`((${folded(nameOf(column), collation)}))`,
    ),
  );
}

/** A `numeric` is in its canonical form already. */
function uuidIndexes(table: TableRecord): DerivedObject[] {
  return canonicalIndexes(table, { uuid: canonicalUuid }, nameOf)
    .filter(({ columns }) => columns.every((name) => columnNamed(table, name).storage !== "json"))
    .map(({ name, columns, parts }) =>
      indexOn(table, sql`index`, `canonical ${name}`, columns, sql`(${joined(parts)})`),
    );
}

function indexOn(
  table: TableRecord,
  kind: Sql,
  name: string,
  columns: readonly string[],
  definition: Sql,
): DerivedIndex {
  return {
    kind: "index",
    name,
    columns,
    create: [sql`create ${kind} if not exists ${nameOf(name)} on ${nameOf(table.name)} ${definition}`],
    drop: [sql`drop index if exists ${nameOf(name)}`],
  };
}

/** The engine gives every value itself but a counted key. The others are for programs that write beside it. */
function defaults(table: TableRecord, server: ServerInfo): DerivedObject[] {
  return table.columns.flatMap(({ name, storage, default: given }): DerivedObject[] => {
    if (table.generated === "increment" && name === table.key[0]) return [countedKey(table, server)];
    if (!given || (given.kind === "value" && given.value === null)) return [];
    const value = given.kind === "now" ? NOW[storage] : literal(STORAGES[storage].encode(given.value));
    return value ? [columnDefault(table, name, value)] : [];
  });
}

function columnDefault(table: TableRecord, column: string, value: Sql): DerivedObject {
  const alter = sql`alter table ${nameOf(table.name)} alter ${nameOf(column)}`;
  return {
    kind: "default",
    columns: [column],
    create: [sql`${alter} set default ${value}`],
    drop: [sql`${alter} drop default`],
  };
}

/**
 * A sequence would not see keys that clients supply, and would skip a number for each rollback or retry. So the
 * next key is one past the highest that is there or was deleted, as on SQLite. The lock makes other programs wait.
 */
function countedKey(table: TableRecord, { schema }: ServerInfo): DerivedObject {
  const qualified = (name: string): Sql => sql`${identifier(schema)}.${nameOf(name)}`;
  const [own, keys, key] = [qualified(table.name), qualified("_sdlite_keys"), nameOf(table.key[0]!)];
  const [next, keep] = [qualified(`next key of ${table.name}`), qualified(`keep keys of ${table.name}`)];
  const body = (statements: Sql): Sql => literal(`begin ${textOf([statements])} end`);

  const highest = sql`(select max(rows.${key}) from ${own} as rows), (select used from ${keys} where name = ${literal(table.name)})`;
  const takeNext = sql`perform pg_advisory_xact_lock(${writeLockKey(schema)}); return greatest(${highest}, 0) + 1;`;
  const keepHighest = sql`insert into ${keys} as keys select ${literal(table.name)}, max(gone.${key}) from gone having max(gone.${key}) > greatest(${highest}, 0) on conflict (name) do update set used = greatest(keys.used, excluded.used); return null;`;
  const { create, drop, ...rest } = columnDefault(table, table.key[0]!, sql`${next}()`);
  return {
    ...rest,
    create: [
      sql`create or replace function ${next}() returns bigint language plpgsql as ${body(takeNext)}`,
      sql`create or replace function ${keep}() returns trigger language plpgsql as ${body(keepHighest)}`,
      sql`create or replace trigger ${identifier(KEEP_KEYS)} after delete on ${own} referencing old table as gone execute function ${keep}()`,
      ...create,
    ],
    drop: [...drop, sql`drop function if exists ${next}(), ${keep}() cascade`],
  };
}

function names(columns: readonly string[]): Sql {
  return joined(columns.map(nameOf));
}
