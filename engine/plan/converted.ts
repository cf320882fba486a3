import { memoize } from "../base/memoize.ts";
import type { Bindings, Operand } from "./bindings.ts";

/** A shorter list is converted sooner than it is looked up. */
const LONG_LIST = 100;

const conversionsIn = memoize<Bindings, (kind: object) => WeakMap<object, unknown>>(() =>
  memoize(() => new WeakMap()),
);

/**
 * An operand made from another's value. One variable may stand in thousands of places, so a long list or an object is
 * converted once a run for all the places that give the same `kind`. The value must not change during the run.
 */
export function converted<From, To>(
  operand: Operand<From>,
  convert: (value: From) => To,
  kind: object = convert,
): Operand<To> {
  return (bindings) => {
    const value = operand(bindings);
    if (typeof value !== "object" || value === null || (Array.isArray(value) && value.length < LONG_LIST))
      return convert(value);

    const done = conversionsIn(bindings)(kind);
    if (!done.has(value)) done.set(value, convert(value));
    return done.get(value) as To;
  };
}
