import { idOf } from "../../base/id-of.ts";
import { memoize } from "../../base/memoize.ts";
import type { QueryPlan } from "../../execute/read/run-query.ts";
import type { Bindings } from "../../plan/bindings.ts";
import type { Planned } from "../../plan/plan-cache.ts";

/** One long variable may stand in thousands of places, so the key is given up as soon as it passes this. */
const MAX_LENGTH = 65_536;

const keyMakerOf = memoize((planned: Planned<QueryPlan>) => ({
  id: idOf(planned),
  operands: planned.plan.statement.operands(),
  /** Filling a hole may bind other values, or read the variables. */
  hasMore: planned.holes.some(({ kind }) => kind !== "failure"),
}));

/**
 * Names a result by its plan and the values that its statement binds. Two callers get one name only where they would
 * run the very same statement, rules included. Undefined where the values have no short spelling.
 */
export function resultKey(planned: Planned<QueryPlan>, bindings: Bindings): string | undefined {
  const { id, operands, hasMore } = keyMakerOf(planned);
  let key = id;
  for (const operand of operands) {
    const value = operand(bindings);
    if (typeof value === "string") key += `"${value.length}:${value}`;
    else if (typeof value === "object" && value !== null) return undefined;
    else key += `,${String(value)}`;
    if (key.length > MAX_LENGTH) return undefined;
  }
  if (hasMore) key += JSON.stringify([bindings.variables, bindings.claims], bigintAsText);
  return key.length > MAX_LENGTH ? undefined : key;
}

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}
