import type { StoredType } from "../../../../schema/model.ts";
import { memoize } from "../../../base/memoize.ts";
import type { Operand } from "../../../plan/bindings.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { block, identifier, joined, late, lines, sql, type Sql } from "../../../sql/sql.ts";

// Only the engine can cut text into words, and any program may write the file. So triggers just list the rows that
// have changed, and the engine indexes those as it commits. Until then, a search reads their text.

/** The FTS5 table that holds the words of a table's `@search` fields, by rowid. */
export function searchTableOf(table: string): string {
  return `_sdlite_search_${table}`;
}

/** The rowids of the rows whose words are not in it yet. */
export function backlogOf(table: string): string {
  return `_sdlite_backlog_${table}`;
}

/** FTS5 keeps the names `rank` and `rowid` for itself. */
export function slotOf(column: string): Sql {
  return identifier(`in_${column}`);
}

export function wordsIn(row: Sql, column: string): Sql {
  return sql`sdlite_words(${row}.${identifier(column)})`;
}

/** Indexes the rows of `from`, in which the table is called `own`. */
export function addWords(table: string, columns: readonly string[], from: Sql): Sql {
  const words = columns.map((column) => wordsIn(sql`own`, column));
  return sql`insert into ${identifier(searchTableOf(table))} (rowid, ${joined(columns.map(slotOf))}) select own._rowid_, ${joined(words)} from ${from}`;
}

export const indexBacklog = memoize((type: StoredType): Sql[] => [
  addWords(type.table, columnsOf(type), backlogRows(type)),
  sql`delete from ${identifier(backlogOf(type.table))}`,
]);

export const search: Dialect["search"] = (type, row, terms) => {
  const index = identifier(searchTableOf(type.table));
  const query = late((bindings) =>
    terms(bindings)
      .map((term) => `"${term}"*`)
      .join(" "),
  );
  const matching = lines(
    sql`select rowid from ${index}(${query})`,
    sql`union all`,
    sql`select own._rowid_ from ${backlogRows(type)} where ${rank(freshWords(type, sql`own`), terms)} < 0`,
  );
  const held = sql`(select ${together(columnsOf(type).map(slotOf))} from ${index} as held where held.rowid = ${row}._rowid_)`;
  return {
    condition: sql`${row}._rowid_ in ${block(matching)}`,
    rank: rank(sql`coalesce(${held}, ${freshWords(type, row)})`, terms),
  };
};

/** The same search with no index, for a file whose own is of an older kind and cannot be made again. */
export const searchByScan: Dialect["search"] = (type, row, terms) => {
  const score = rank(freshWords(type, row), terms);
  return { condition: sql`${score} < 0`, rank: score };
};

function rank(words: Sql, terms: Operand<readonly string[]>): Sql {
  return sql`sdlite_rank(${words}, ${late((bindings) => terms(bindings).join())})`;
}

function freshWords(type: StoredType, row: Sql): Sql {
  return together(columnsOf(type).map((column) => wordsIn(row, column)));
}

/** A field with no words is null, and so adds no space. */
function together(words: readonly Sql[]): Sql {
  return sql`concat_ws(' ', ${joined(words)})`;
}

function backlogRows({ table }: StoredType): Sql {
  return sql`${identifier(backlogOf(table))} as backlog cross join ${identifier(table)} as own on own._rowid_ = backlog.row`;
}

function columnsOf({ searched }: StoredType): string[] {
  return searched.map(({ column }) => column.name);
}
