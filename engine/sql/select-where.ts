import type { Filter, Output } from "../plan/plan.ts";
import { conditions, where, type Strategy } from "./condition.ts";
import type { Dialect } from "./dialect.ts";
import { jsonText } from "./output.ts";
import { Statement } from "./scope.ts";
import { lines, nothing, sql, type Sql } from "./sql.ts";
import { termValue } from "./term.ts";

/** The texts of an output, as `item`, for the matching rows of any table, a link's too. They have no order. */
export function selectWhere(
  dialect: Dialect,
  table: string,
  filter: Filter,
  output: Output,
  limit: number,
  { strategy = "probe", distinct = true }: { strategy?: Strategy; distinct?: boolean } = {},
): Sql {
  const row = new Statement(dialect, termValue).top().inner(table, true);
  return lines(
    sql`select ${distinct ? sql`distinct ` : nothing}${jsonText(output, row)} as item`,
    sql`from ${dialect.table(table)} as ${row.alias}`,
    where(conditions(filter, row, strategy)),
    dialect.slice(() => limit, undefined),
  );
}
