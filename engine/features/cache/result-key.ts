import { idOf } from "../../base/id-of.ts";
import { memoize } from "../../base/memoize.ts";
import type { QueryPlan } from "../../execute/read/run-query.ts";
import type { Bindings } from "../../plan/bindings.ts";
import type { Planned } from "../../plan/plan-cache.ts";

const keyMakerOf = memoize((planned: Planned<QueryPlan>) => ({
  id: idOf(planned),
  operands: planned.plan.statement.operands(),
  /** Filling a hole may bind other values, or read the variables. */
  hasMore: planned.holes.some(({ kind }) => kind !== "failure"),
}));

/**
 * Names a result by its plan and the values that its statement binds. Two callers get one name only where they would
 * run the very same statement, rules included. Undefined where a value has no short spelling.
 */
export function resultKey(planned: Planned<QueryPlan>, bindings: Bindings): string | undefined {
  const { id, operands, hasMore } = keyMakerOf(planned);
  let key = id;
  for (const operand of operands) {
    const value = operand(bindings);
    if (typeof value === "string") key += `"${value.length}:${value}`;
    else if (typeof value === "object" && value !== null) return undefined;
    else key += `,${String(value)}`;
  }
  return hasMore ? key + JSON.stringify([bindings.variables, bindings.claims], bigintAsText) : key;
}

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}
