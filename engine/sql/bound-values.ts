import { LONG_VALUE, Repeats } from "../base/repeats.ts";
import type { Bindings, Operand } from "../plan/bindings.ts";

/** The values for a statement's placeholders, unless a caller's long ones are repeated too often. */
export function boundValues(operands: readonly Operand[], bindings: Bindings): unknown[] {
  if (bindings.budget?.callerId === undefined) return operands.map((operand) => operand(bindings));

  let repeats: Repeats | undefined;
  return operands.map((operand) => {
    const value = operand(bindings);
    if ((typeof value === "string" || value instanceof Uint8Array) && value.length >= LONG_VALUE)
      // Bytes are decoded anew for each use, so those of one length are taken for the same.
      (repeats ??= new Repeats()).count(typeof value === "string" ? value : value.length, value.length);
    return value;
  });
}
