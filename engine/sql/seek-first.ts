import type { Direction } from "../../schema/model.ts";
import type { Operand } from "../plan/bindings.ts";
import { ALWAYS } from "../plan/logic.ts";
import type { Filter, Source } from "../plan/plan.ts";
import { condition } from "./condition.ts";
import type { Scope } from "./scope.ts";
import type { Sql } from "./sql.ts";

/**
 * An adopted table's index may hold a column in another form than it is ordered in. This is a condition by which that
 * index still finds the first rows of a whole table, or of the run beyond a cursor, so that only those are sorted.
 */
export function seekFirst(
  { type, filter, join, outerJoin, search, order: [first] }: Source,
  run: Filter,
  scope: Scope,
  direction: Direction,
  count: Operand<number>,
): Sql | undefined {
  const { dialect } = scope;
  if (!dialect.adopted?.seekFirst || first?.kind !== "column") return undefined;
  if (filter !== ALWAYS || join || outerJoin || search) return undefined;
  const isRange = run.kind === "test" && run.term.kind === "column" && run.term.column === first.column;
  if (run !== ALWAYS && !isRange) return undefined;

  const other = scope.inner(type.name);
  return dialect.adopted.seekFirst(scope.alias, first.column, {
    direction,
    count: dialect.operand(count, "integer"),
    other: other.alias,
    isCandidate: isRange ? condition(run, other, "probe") : undefined,
  });
}
