import { EngineError } from "../base/engine-error.ts";
import type { Bindings, Operand } from "../plan/bindings.ts";

/** Shorter values come to little, however many a statement has. */
const LONG_VALUE = 1000;
/** What the repeats of long values may come to: so many bytes, and the longest twice more, as one `like` binds it. */
const MAX_REPEATED = 8 * 1024 * 1024;

/**
 * The values for a statement's placeholders. The database copies each, so a caller's long variable that stands in
 * thousands of places is refused here, before it has become gigabytes.
 */
export function boundValues(operands: readonly Operand[], bindings: Bindings): unknown[] {
  if (bindings.budget?.callerId === undefined) return operands.map((operand) => operand(bindings));

  let seen: Set<unknown> | undefined;
  let longest = 0;
  let repeated = 0;
  return operands.map((operand) => {
    const value = operand(bindings);
    if (!(typeof value === "string" || value instanceof Uint8Array) || value.length < LONG_VALUE)
      return value;
    // Bytes are decoded anew for each use, so those of one length are taken for the same.
    const key = typeof value === "string" ? value : value.length;
    longest = Math.max(longest, value.length);
    if ((seen ??= new Set()).has(key)) repeated += value.length;
    else seen.add(key);
    if (repeated <= MAX_REPEATED + 2 * longest) return value;
    throw new EngineError(
      "LIMIT_EXCEEDED",
      "The operation repeats more than 8 MB of long values, with each use of a variable counted. Use them fewer times.",
    );
  });
}
