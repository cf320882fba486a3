import type { Column } from "../../../../schema/model.ts";
import type { OwnTables } from "../../../sql/dialect.ts";
import { block, identifier, joined, lines, sql, type Sql } from "../../../sql/sql.ts";

/**
 * A file's indexes call no function of the engine, so none holds text folded for all of Unicode. This walks an
 * ordinary index instead: it seeks the first possible spelling, and from what it finds there skips to the next one.
 * See `nextSpelling`, which marks each entry that is a spelling with U+0001.
 */
export const anyCase: NonNullable<OwnTables["anyCase"]> = (
  row,
  { columns, nocase, deletedAt },
  values,
  prefix,
) => {
  const held = (alias: Sql, { name }: Column): Sql =>
    nocase ? sql`${alias}.${identifier(name)} collate nocase` : sql`${alias}.${identifier(name)}`;
  const entry = identifier("#entry");
  const table = identifier(columns[0]!.table);
  const live = deletedAt ? [sql`${entry}.${identifier(deletedAt.name)} is null`] : [];
  const tests: ((alias: Sql) => Sql)[] = [];

  for (const [at, value] of values.entries()) {
    const column = columns[at]!;
    // A Decimal has spellings of another kind, so the index is of no use from there on.
    if (column.storage === "decimal") break;
    if (column.storage !== "text") {
      tests.push((alias) => sql`${held(alias, column)} = ${value}`);
      continue;
    }

    const own = held(entry, column);
    const next = prefix && at === values.length - 1 ? sql`sdlite_next_start` : sql`sdlite_next_spelling`;
    const after = (found: Sql): Sql => sql`${next}(${value}, ${found}, ${nocase ? sql`1` : sql`0`})`;
    const conditions = [...live, ...tests.map((test) => test(entry)), sql`${own} >= "#walk".bound`];
    const seek = sql`(select min(${own}) from ${table} as ${entry} where ${joined(conditions, sql` and `)})`;
    // Each bound is past the last, unless another program has stored text that is not UTF-8.
    const advances = nocase ? sql`bound > last collate nocase` : sql`bound > last`;
    const walk = block(
      lines(
        sql`with recursive "#walk" (last, bound) as (select '', ${after(sql`''`)}`,
        sql`  union all select bound, ${after(seek)} from "#walk" where ${advances})`,
        sql`select substr(bound, 1, length(bound) - 1) from "#walk" where substr(bound, -1) = char(1)`,
      ),
    );
    tests.push((alias) => sql`${held(alias, column)} in ${walk}`);
  }
  return tests.length > 0
    ? sql`(${joined(
        tests.map((test) => test(row)),
        sql` and `,
      )})`
    : sql`true`;
};
