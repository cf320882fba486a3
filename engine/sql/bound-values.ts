import { EngineError } from "../base/engine-error.ts";
import type { Bindings, Operand } from "../plan/bindings.ts";

/** How many times the size of a request its statement's values may be. */
const MAX_GROWTH = 2;
const LEAST_LIMIT = 64 * 1024 * 1024;

/**
 * The values for a statement's placeholders. The database copies each, so a caller's long variable that stands in
 * thousands of places is refused here, before it has become gigabytes.
 */
export function boundValues(operands: readonly Operand[], bindings: Bindings): unknown[] {
  const { budget } = bindings;
  if (budget?.callerId === undefined) return operands.map((operand) => operand(bindings));

  const limit = Math.max(budget.limits.maxBody * MAX_GROWTH, LEAST_LIMIT);
  let length = 0;
  return operands.map((operand) => {
    const value = operand(bindings);
    if ((typeof value === "string" || value instanceof Uint8Array) && (length += value.length) > limit) {
      throw new EngineError(
        "LIMIT_EXCEEDED",
        `The operation's values come to more than ${limit} bytes, with each use of a variable counted. Use the long ones fewer times.`,
      );
    }
    return value;
  });
}
