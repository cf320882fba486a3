import type { StoredType } from "../../schema/model.ts";
import { valuesOf } from "../plan/outputs.ts";
import type { Filter, Join } from "../plan/plan.ts";
import { condition, conditions, joinCondition, where } from "./condition.ts";
import type { Dialect } from "./dialect.ts";
import { jsonText } from "./output.ts";
import { Statement } from "./scope.ts";
import { block, lines, sql, type Sql } from "./sql.ts";
import { termValue } from "./term.ts";

/**
 * A statement with a row for each row of a type that matches `filter`: its key as JSON text, 1 if it matches `marked`
 * and else 0, and a JSON list of the keys that one hop leads to, without the list's brackets.
 */
export function selectHops(
  dialect: Dialect,
  type: StoredType,
  hop: Join,
  filter: Filter,
  marked: Filter,
): Sql {
  const row = new Statement(dialect, termValue).top().inner(type.name, true);
  const next = row.inner(type.name);
  const key = valuesOf(type.key.columns);
  const partners = lines(
    sql`select ${dialect.commaSeparated(jsonText(key, next))} from ${dialect.table(type.table)} as ${next.alias}`,
    where([joinCondition(hop, row, next)]),
  );
  return lines(
    sql`select ${jsonText(key, row)}, case when ${condition(marked, row, "set")} then 1 else 0 end, ${block(partners)}`,
    sql`from ${dialect.table(type.table)} as ${row.alias}`,
    where(conditions(filter, row, "set")),
  );
}
