/** An operation of a JSON Patch. The server adds and removes only the items of lists. */
export interface Difference {
  readonly op: "add" | "remove" | "replace";
  readonly path: string;
  readonly value?: unknown;
}

/** The value after a patch. What did not change stays the same object, so it need not be drawn again. */
export function applyPatch<Value>(value: Value, patch: readonly Difference[]): Value {
  return patch.reduce((held, each) => applied(held, each, each.path.split("/").slice(1)) as Value, value);
}

function applied(held: unknown, difference: Difference, [step, ...further]: readonly string[]): unknown {
  if (step === undefined) return difference.value;
  const key = step.replaceAll("~1", "/").replaceAll("~0", "~");
  const inner = (): unknown => applied((held as Record<string, unknown>)[key], difference, further);
  if (!Array.isArray(held)) return { ...(held as object), [key]: inner() };
  if (further.length > 0 || difference.op === "replace") return held.with(Number(key), inner());
  return difference.op === "add"
    ? held.toSpliced(Number(key), 0, difference.value)
    : held.toSpliced(Number(key), 1);
}
