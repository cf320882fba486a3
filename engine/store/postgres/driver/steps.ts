import { tooComplex, type Budget } from "../../../base/limits.ts";
import { LONGEST_TIMER_MS } from "../../../base/longest-timer.ts";
import type { Bindings } from "../../../plan/bindings.ts";
import { boundValues } from "../../../sql/bound-values.ts";
import type { Placeholder, Sql } from "../../../sql/sql.ts";
import type { Step } from "./exchange.ts";

const MAX_VALUES = 65_535;
/** How long after a statement's deadline a silent server is taken for lost. */
export const GRACE_MS = 5000;

const dollar: Placeholder = (position) => `$${position}`;

export function stepOf(statement: Sql, bindings: Bindings): Step {
  const { text, operands } = statement.render(dollar);
  if (operands.length > MAX_VALUES) throw tooComplex();
  const values = boundValues(operands, bindings).map((value) => {
    if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length);
    return value === null || value === undefined ? null : String(value);
  });
  return { text, values };
}

export function patienceFor({ deadline }: Budget): number {
  return deadline - Date.now() + GRACE_MS;
}

/** An operation that has used little of its time gets the whole limit, which the session most likely has already. */
export function timeoutFor(budget: Budget | undefined): number {
  if (!budget) return 0;
  budget.foresee(0);
  const [left, whole] = [budget.deadline - Date.now(), budget.limits.timeout];
  if (left >= LONGEST_TIMER_MS) return 0;
  return Math.ceil(left > whole * 0.9 ? Math.max(left, whole) : left) + 1;
}
