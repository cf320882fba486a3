import { sameName } from "../../migrate/match-names.ts";
import { translateSqliteError } from "../driver/sqlite-errors.ts";
import { textOf } from "../migrate/definitions.ts";
import { tableParts } from "../migrate/table-text.ts";
import { bound, identifier, literal, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import type { CatalogForeignKey, CatalogTable } from "../../adopt/catalog.ts";

const OTHER_COLLATION = /\bcollate\s+["'`[]?(?!(binary|nocase|rtrim)\b)\w/i;

export type Affinity = "integer" | "text" | "none" | "real" | "numeric";

/** A table or a view, as SQLite describes it. */
export interface Table extends CatalogTable<TableColumn> {
  /** Whether the key is the rowid, which SQLite counts up. */
  readonly counts: boolean;
  readonly hasRowid: boolean;
  /** Whether a module answers for it, as for a search index. */
  readonly virtual: boolean;
  /** Whether a column may have a collation that only the database's own program defines. */
  readonly lacksCollation: boolean;
  /** The parts of its definition. */
  readonly parts: readonly string[];
  /** The generated columns that cannot be read, which are not among `columns`. */
  readonly unreadable: readonly string[];
}

export interface TableColumn {
  readonly name: string;
  readonly declared: string;
  readonly affinity: Affinity;
  readonly notNull: boolean;
  /** An SQL expression. */
  readonly default: string | undefined;
  readonly generated: boolean;
  /** Whether it may compare by a collation of its own. */
  readonly collated: boolean;
}

/** The names of the tables, and then of the views. */
export function tableNames(connection: Connection): string[] {
  const names = connection.rows(sql`select name from pragma_table_list
    where schema = 'main' and type <> 'shadow' and name not like ${literal("sqlite\\_%")} escape '\\'
    and name not like ${literal("\\_sdlite%")} escape '\\' order by type = 'view', name collate nocase`);
  return names.map(String);
}

/** Undefined if there is none of that name, or if it needs a table, function, collation or module that is not there. */
export function readTable(connection: Connection, wanted: string): Table | undefined {
  const [found] = connection.rows(
    sql`select name, type, sql from sqlite_schema where type in ('table', 'view') and name = ${bound(wanted)} collate nocase`,
  );
  if (!found || obstacleTo(connection, wanted) !== undefined) return undefined;
  const [name, type, text] = found as [string, string, string];
  const view = type === "view";
  const parts = view ? [] : tableParts(text);

  const described = connection.rows(
    sql`select name, type, "notnull", dflt_value, hidden, pk from pragma_table_xinfo(${bound(name)}) where hidden <> 1`,
  ) as [string, string, number, string | null, number, number][];
  const all = described.map(([column, declared, notNull, fallback, hidden], at): TableColumn => ({
    name: column,
    declared,
    affinity: affinityOf(declared),
    notNull: notNull === 1,
    default: fallback === null || /^null$/i.test(fallback) ? undefined : fallback,
    generated: hidden !== 0,
    collated: view || /\bcollate\b/i.test(parts[at] ?? ""),
  }));
  const unreadable = all.filter((column) => column.generated && obstacleTo(connection, name, column.name));
  const columns = all.filter((column) => !unreadable.includes(column));
  const primary = described
    .filter((row) => row[5] > 0)
    .sort((a, b) => a[5] - b[5])
    .map(([column]) => column);

  const indexes = readIndexes(connection, name).filter((index) =>
    index.columns.every((each) => columnOf({ columns }, each)),
  );
  const virtual = /^create virtual/i.test(text);

  const uniques = indexes.filter(({ unique, primary: isKey }) => unique && !isKey);
  const neverNull = (names: readonly string[]): boolean =>
    names.every((each) => columnOf({ columns }, each)!.notNull);
  const standIn = primary.length > 0 ? undefined : uniques.find((index) => neverNull(index.columns));
  return {
    name,
    view,
    virtual,
    parts,
    columns,
    unreadable: unreadable.map((column) => column.name),
    hasRowid:
      !view &&
      !virtual &&
      !columnOf({ columns: all }, "_rowid_") &&
      connection.value(sql`select wr from pragma_table_list(${bound(name)})`) === 0,
    lacksCollation: parts.some((definition) => OTHER_COLLATION.test(definition)),
    key: standIn?.columns ?? primary,
    counts: primary.length === 1 && !indexes.some((index) => index.primary),
    uniques: uniques
      .filter((index) => index !== standIn)
      .map(({ columns: own, ignoreCase }) => ({ columns: own, ignoreCase })),
    indexes: indexes.map((index) => index.columns),
    foreignKeys: readForeignKeys(connection, name),
  };
}

export function columnOf({ columns }: Pick<Table, "columns">, name: string): TableColumn | undefined {
  return columns.find((column) => sameName(column.name, name));
}

export function leadsIndex(table: Table | undefined, column: string): boolean {
  return table !== undefined && [table.key, ...table.indexes].some(([first]) => first === column);
}

/** Why a table or a view that is there cannot be read, or one of its generated columns. Undefined if it can. */
export function obstacleTo(connection: Connection, table: string, column?: string): string | undefined {
  const [found] = connection.rows(
    sql`select type from sqlite_schema where type in ('table', 'view') and name = ${bound(table)} collate nocase`,
  );
  const values =
    column === undefined ? (found?.[0] === "view" ? sql`*` : sql`1`) : sql`own.${identifier(column)}`;
  try {
    if (found) connection.driver.prepare(textOf(sql`select ${values} from ${identifier(table)} as own`));
    return undefined;
  } catch (error) {
    const { code, message } = error as { code?: unknown; message: string };
    if (!String(code).startsWith("SQLITE_ERROR")) throw translateSqliteError(error);
    if (column !== undefined && message.startsWith("no such column")) return undefined;
    return message.includes("no query solution")
      ? "its key has a collation that only its own program defines"
      : message;
  }
}

/** SQLite's own rules, in their order. */
function affinityOf(declared: string): Affinity {
  if (/int/i.test(declared)) return "integer";
  if (/char|clob|text/i.test(declared)) return "text";
  if (/blob|^$|^any$/i.test(declared)) return "none";
  return /real|floa|doub/i.test(declared) ? "real" : "numeric";
}

/** Those on plain columns and on all rows. */
function readIndexes(
  connection: Connection,
  table: string,
): { columns: string[]; unique: boolean; primary: boolean; ignoreCase: boolean }[] {
  return connection
    .rows(
      sql`select name, "unique", origin from pragma_index_list(${bound(table)}) where not partial order by seq desc`,
    )
    .flatMap(([name, unique, origin]) => {
      const parts = connection.rows(
        sql`select name, coll from pragma_index_xinfo(${bound(name)}) where key order by seqno`,
      );
      if (parts.some(([column]) => column === null)) return [];
      const columns = parts.map(([column]) => column as string);
      const ignoreCase = parts.every(([, collation]) => sameName(collation as string, "nocase"));
      return [{ columns, unique: unique === 1, primary: origin === "pk", ignoreCase }];
    });
}

/** `table` and `targets` are spelled as the definition has them. `targets` is empty where it means the key. */
function readForeignKeys(connection: Connection, table: string): CatalogForeignKey[] {
  const keys = connection.rows(sql`select "table", on_delete, json_group_array("from"), json_group_array("to")
    from (select * from pragma_foreign_key_list(${bound(table)}) order by id, seq) group by id order by id desc`);
  return (keys as [string, string, string, string][]).map(([target, action, from, to]) => ({
    columns: JSON.parse(from) as string[],
    table: target,
    targets: (JSON.parse(to) as (string | null)[]).filter((name) => name !== null),
    onDelete: action === "CASCADE" ? "CASCADE" : action === "SET NULL" ? "SET_NULL" : "RESTRICT",
  }));
}
