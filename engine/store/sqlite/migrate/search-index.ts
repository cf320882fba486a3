import { identifier, joined, literal, sql, trusted, type Sql } from "../../../sql/sql.ts";
import { columnNamed, type TableRecord } from "../../migrate/record.ts";
import { OWN_PREFIX } from "../../migrate/stored-record.ts";
import type { DerivedObject } from "./definitions.ts";

/**
 * The tokenizer's tables date from Unicode 6.1, and it takes what they lack for a letter. These are the marks that
 * follow an emoji, and the emoji and currency signs added since.
 */
const SEPARATORS = [
  [0x20ba, 0x20c0],
  [0x20e3, 0x20e3],
  [0xfe0e, 0xfe0f],
  [0x1f3fb, 0x1f3ff],
  [0x1f641, 0x1f644],
  [0x1f7e0, 0x1f7eb],
  [0x1f90c, 0x1f9ff],
  [0x1fa70, 0x1faff],
] as const;

/** A word is a run of letters and digits, with their marks. */
function tokenizer(): string {
  const separators = SEPARATORS.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, offset) => String.fromCodePoint(first + offset)),
  );
  return `unicode61 remove_diacritics 2 categories 'L* N* M*' separators '${separators.join("")}'`;
}

export function searchTableOf(table: string): string {
  return `${OWN_PREFIX}_search_${table}`;
}

/**
 * The full-text table, and the triggers that keep it in step with every program's writes. It has its own copy of
 * the text: without one, an `insert or replace`, which fires no delete trigger, would corrupt it.
 */
export function searchIndex(table: TableRecord): DerivedObject[] {
  if (table.searched.length === 0) return [];
  const name = searchTableOf(table.name);
  const [index, source] = [identifier(name), identifier(table.name)];
  const slots = joined(table.searched.map((column) => identifier(slotOf(column))));

  const remove = (row: Sql): Sql => sql`delete from ${index} where rowid = ${row}._rowid_;`;
  const add = sql`insert into ${index} (rowid, ${slots}) values (new._rowid_, ${joined(texts(table, sql`new`))});`;
  const trigger = (event: string, body: Sql, when: Sql = sql``): DerivedObject => ({
    name: `${name} ${event}`,
    create: sql`create trigger ${identifier(`${name} ${event}`)} after ${trusted(event)} on ${source}${when} begin ${body} end`,
  });
  const changed = ["_rowid_", ...table.searched].map(
    (column) => sql`old.${identifier(column)} is not new.${identifier(column)}`,
  );
  return [
    {
      name,
      create: sql`create virtual table ${index} using fts5(${slots}, tokenize = ${literal(tokenizer())})`,
      fill: sql`insert into ${index} (rowid, ${slots}) select _rowid_, ${joined(texts(table, source))} from ${source}`,
    },
    trigger("insert", sql`${remove(sql`new`)} ${add}`),
    trigger("delete", remove(sql`old`)),
    trigger(
      "update",
      sql`${remove(sql`old`)} ${remove(sql`new`)} ${add}`,
      sql` when ${joined(changed, sql` or `)}`,
    ),
  ];
}

/** Gives a row if the index is out of step, as it is once a dump has been restored under other rowids. */
export function staleSearchRow(table: TableRecord): Sql {
  const differences = texts(table, sql`own`).map(
    (text, at) => sql`${text} is not indexed_.${identifier(slotOf(table.searched[at]!))}`,
  );
  return sql`select 1 from ${identifier(table.name)} as own
    left join ${identifier(searchTableOf(table.name))} as indexed_ on indexed_.rowid = own._rowid_
    where ${joined(differences, sql` or `)} limit 1`;
}

/** FTS5 keeps the names `rank` and `rowid` for itself. */
function slotOf(column: string): string {
  return `in_${column}`;
}

/** JSON is searched by its strings, not by its keys and escapes. */
function texts(table: TableRecord, row: Sql): Sql[] {
  return table.searched.map((name) => {
    const value = sql`${row}.${identifier(name)}`;
    return columnNamed(table, name).storage === "json"
      ? sql`(select group_concat(atom, ' ') from json_tree(${value}) where type = 'text')`
      : value;
  });
}
