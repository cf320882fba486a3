import { identifier, joined, sql, trusted, type Sql } from "../../../sql/sql.ts";
import type { TableRecord } from "../../migrate/record.ts";
import { addWords, backlogOf, searchTableOf, slotOf, wordsIn } from "../dialect/search.ts";
import type { DerivedObject } from "./definitions.ts";

/**
 * The full-text table, its backlog, and the triggers by which a row's words move from the one to the other whichever
 * program writes it. The table has its own copy of the words: without one, an `insert or replace`, which fires no delete
 * trigger, would corrupt it.
 */
export function searchIndex(table: TableRecord): DerivedObject[] {
  if (table.searched.length === 0) return [];
  const [name, backlogName] = [searchTableOf(table.name), backlogOf(table.name)];
  const [index, backlog, source] = [identifier(name), identifier(backlogName), identifier(table.name)];

  // Deleting first leaves no conflict for the `or fail` of an outer statement to act on.
  const remove = (row: Sql): Sql =>
    sql`delete from ${index} where rowid = ${row}._rowid_; delete from ${backlog} where row = ${row}._rowid_;`;
  const add = sql`${remove(sql`new`)} insert into ${backlog} values (new._rowid_);`;
  const trigger = (event: string, body: Sql, when: Sql = sql``): DerivedObject => ({
    name: `${name} ${event}`,
    create: sql`create trigger ${identifier(`${name} ${event}`)} after ${trusted(event)} on ${source}${when} begin ${body} end`,
  });
  const changed = ["_rowid_", ...table.searched].map(
    (column) => sql`old.${identifier(column)} is not new.${identifier(column)}`,
  );
  return [
    { name: backlogName, create: sql`create table ${backlog} (row integer primary key)` },
    {
      name,
      // The words come ready cut, and this tokenizer takes all that is not ASCII for a letter.
      create: sql`create virtual table ${index} using fts5(${joined(table.searched.map(slotOf))}, tokenize = 'ascii')`,
      fill: addWords(table.name, table.searched, sql`${source} as own where own._rowid_ not in ${backlog}`),
    },
    trigger("insert", add),
    trigger("delete", remove(sql`old`)),
    trigger("update", sql`${remove(sql`old`)} ${add}`, sql` when ${joined(changed, sql` or `)}`),
  ];
}

/** Gives a row if the index is out of step, as it is once a dump has been restored under other rowids. */
export function staleSearchRow({ name, searched }: TableRecord): Sql {
  const differences = searched.map(
    (column) => sql`${wordsIn(sql`own`, column)} is not held.${slotOf(column)}`,
  );
  return sql`select 1 from ${identifier(name)} as own
    left join ${identifier(searchTableOf(name))} as held on held.rowid = own._rowid_
    where own._rowid_ not in ${identifier(backlogOf(name))} and (${joined(differences, sql` or `)}) limit 1`;
}
