import type { Direction } from "../../schema/model.ts";
import type { Operand } from "./bindings.ts";
import { DIRECTIONS } from "./direction.ts";
import { and, isNull, NEVER, not } from "./logic.ts";
import type { Filter, Source, Term } from "./plan.ts";

/** A place in an order: an operand for each term, or null where the value there is null. */
export type Position = readonly (Operand | null)[];

/**
 * The rows beyond a position, as runs that share no row. Each is an equality on some terms and a range on the
 * next, which an index can seek to, so a late page costs what the first does.
 */
export function runsBeyond(
  terms: readonly Term[],
  directions: readonly Direction[],
  position: Position,
): Filter[] {
  const ties: Filter[] = [];
  const runs: Filter[] = [];
  for (const [index, term] of terms.entries()) {
    const { ascending, nullsFirst } = DIRECTIONS[directions[index]!];
    const operand = position[index];
    const beyond: Filter[] = operand
      ? [{ kind: "test", term, test: ascending ? "gt" : "lt", operand }, nullsFirst ? NEVER : isNull(term)]
      : [nullsFirst ? not(isNull(term)) : NEVER];
    runs.push(...beyond.map((range) => and([...ties, range])));
    ties.push(operand ? { kind: "test", term, test: "eq", operand } : isNull(term));
  }
  return runs.filter((run) => run !== NEVER);
}

/** Whether an index starts with the first term. Without one, each run would scan the table again. */
export function canSeek({ type, order: [first], join, search }: Source): boolean {
  if (join || search || first?.kind !== "column") return false;
  return [type.key, ...type.uniques, ...type.indexes].some(({ columns }) => columns[0] === first.column);
}
