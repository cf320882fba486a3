import type { Column } from "../../../../schema/model.ts";
import type { OwnTables } from "../../../sql/dialect.ts";
import { block, identifier, joined, lines, sql, type Sql } from "../../../sql/sql.ts";

/**
 * A file's indexes call no function of the engine, so none holds text folded for all of Unicode. This walks an
 * ordinary index instead: it seeks the first possible spelling, and from what it finds there skips to the next one.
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
    const seek = (bound: Sql): Sql => {
      const conditions = [...live, ...tests.map((test) => test(entry)), bound];
      return sql`(select min(${own}) from ${table} as ${entry} where ${joined(conditions, sql` and `)})`;
    };
    const from = (after: Sql): Sql => sql`${own} >= ${next}(${value}, ${after}, ${nocase ? sql`1` : sql`0`})`;
    // The second test ends the walk also where another program has stored text that is not UTF-8.
    const onward = seek(sql`${from(sql`"#walk".found`)} and +${own} > "#walk".found`);
    const walk = block(
      lines(
        sql`with recursive "#walk" (found) as (select ${seek(sql`${own} >= iif(${value} = '', '', ${next}(${value}, '', ${nocase ? sql`1` : sql`0`}))`)}`,
        sql`  union all select ${onward} from "#walk" where found is not null)`,
        sql`select found from "#walk"`,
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
