import type { Summary } from "../plan/plan.ts";
import { projection } from "./rows.ts";
import type { Scope } from "./scope.ts";
import { block, joined, lines, sql, type Sql } from "./sql.ts";
import { canonicalUuid, isCaseless } from "./canonical.ts";

/** A query with a column for each key and measure, and a row for each group: one row, where there are no keys. */
export function summaryTable({ rows, keys, measures }: Summary, outer: Scope): Sql {
  const { dialect } = outer;
  const inputs = [...keys, ...measures].filter(({ of }) => of.length > 0);
  const { values, from } = projection(rows, outer, false, (scope, index) =>
    inputs.map(({ of }) => {
      const value = scope.term(of[index]!);
      return isCaseless(dialect, of[index]!) ? canonicalUuid(value) : value;
    }),
  );

  const named = values.map((value, index) => sql`${value} as ${dialect.name(inputs[index]!.as.name)}`);
  const source = lines(sql`select ${named.length > 0 ? joined(named) : sql`1`}`, from);

  const alias = outer.statement.alias("rows");
  const input = (name: string): Sql => sql`${alias}.${dialect.name(name)}`;
  const selected = [
    ...keys.map(({ as }) => sql`${input(as.name)} as ${dialect.name(as.name)}`),
    ...measures.map(({ as, aggregation, of }) => {
      const value =
        aggregation === "count"
          ? sql`count(*)`
          : dialect.aggregate(aggregation, input(as.name), of[0]!.storage);
      return sql`${value} as ${dialect.name(as.name)}`;
    }),
  ];
  return lines(
    sql`select ${selected.length > 0 ? joined(selected) : sql`count(*)`}`,
    sql`from ${block(source)} as ${alias}`,
    keys.length > 0 &&
      sql`group by ${joined(keys.map(({ as }) => dialect.grouped?.(input(as.name)) ?? dialect.comparable(input(as.name), as.storage)))}`,
    keys.length === 0 && dialect.inTime && sql`having ${dialect.inTime}`,
  );
}
