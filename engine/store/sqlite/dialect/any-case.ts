import type { Column } from "../../../../schema/model.ts";
import type { OwnTables } from "../../../sql/dialect.ts";
import { block, identifier, joined, lines, nothing, sql, type Sql } from "../../../sql/sql.ts";
import type { TextIndex } from "../../../plan/plan.ts";

/** A condition on the row that has this alias. */
type Test = (alias: Sql) => Sql;

/**
 * A file's indexes call no function of the engine, so none holds text folded for all of Unicode. This walks an
 * ordinary index instead: it seeks the first possible spelling, and from what it finds there skips to the next one.
 * See `nextSpelling`, which marks each entry that is a spelling with U+0001.
 */
export const anyCase: NonNullable<OwnTables["anyCase"]> = (row, index, values, prefix) => {
  const tests: Test[] = [];
  for (const [at, value] of values.entries()) {
    const column = index.columns[at]!;
    // A Decimal has spellings of another kind, so the index is of no use from there on.
    if (column.storage === "decimal") break;
    const isLast = at === values.length - 1;
    const wanted =
      column.storage === "text"
        ? sql`in ${block(walk(index, column, value, prefix && isLast, tests))}`
        : sql`= ${value}`;
    tests.push((alias) => sql`${held(index, alias, column)} ${wanted}`);
  }
  const conditions = tests.map((test) => test(row));
  return conditions.length > 0 ? sql`(${joined(conditions, sql` and `)})` : sql`true`;
};

export const firstEntries: NonNullable<OwnTables["firstEntries"]> = (index, bounds) => {
  const column = index.columns[0]!;
  // Another program may have stored blobs, which sort after every text.
  const entry = seek(index, column, sql`bound.value`, [(alias) => sql`${held(index, alias, column)} < x''`]);
  return sql`select json_group_array(${entry}) from json_each(${bounds}) as bound`;
};

/** The first of the column's values from a bound on, among the entries that pass some tests. */
function seek(index: TextIndex, column: Column, bound: Sql, tests: readonly Test[]): Sql {
  const { deletedAt } = index;
  const entry = identifier("#entry");
  const own = held(index, entry, column);
  const conditions = [
    ...(deletedAt ? [sql`${entry}.${identifier(deletedAt.name)} is null`] : []),
    ...tests.map((test) => test(entry)),
    sql`${own} >= ${bound}`,
  ];
  return sql`(select min(${own}) from ${identifier(column.table)} as ${entry} where ${joined(conditions, sql` and `)})`;
}

/** A query of the column's values that spell a text, among the entries that pass some tests. */
function walk(index: TextIndex, column: Column, text: Sql, prefix: boolean, tests: readonly Test[]): Sql {
  const { nocase } = index;
  const after = (entry: Sql): Sql =>
    sql`${prefix ? sql`sdlite_next_start` : sql`sdlite_next_spelling`}(${text}, ${entry}, ${nocase ? sql`1` : sql`0`})`;
  const found = seek(index, column, sql`"#walk".bound`, tests);
  // Each bound is past the last, unless another program has stored text that is not UTF-8.
  const advances = nocase ? sql`bound > last collate nocase` : sql`bound > last`;
  return lines(
    sql`with recursive "#walk" (last, bound) as (select '', ${after(sql`''`)}`,
    sql`  union all select bound, ${after(found)} from "#walk" where ${advances})`,
    sql`select substr(bound, 1, length(bound) - 1) from "#walk" where substr(bound, -1) = char(1)`,
  );
}

function held({ nocase }: TextIndex, alias: Sql, { name }: Column): Sql {
  return sql`${alias}.${identifier(name)}${nocase ? sql` collate nocase` : nothing}`;
}
