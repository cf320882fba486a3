import type { StoredType } from "../../schema/model.ts";
import type { Bindings } from "./bindings.ts";
import type { Filter, Term } from "./plan.ts";

/** Beyond this many cases, a filter is taken to be meant. */
const MAX_CASES = 4096;

type Test = Extract<Filter, { kind: "test" }>;
/** A value for each unknown: a number for a count, and true or false for any other test. */
type Case = ReadonlyMap<string, unknown>;

/** Whether a filter holds whatever a row holds, as `posts_count: { gte: 0 }` does, or a test beside its opposite. */
export function isTautology(filter: Filter, bindings: Bindings): boolean {
  const unknowns = new Map<string, Set<unknown>>();

  function unknown(part: Filter | Term, values: readonly unknown[]): (given: Case) => unknown {
    const name = nameOf(part, bindings);
    unknowns.set(name, new Set([...(unknowns.get(name) ?? []), ...values]));
    return (given) => given.get(name);
  }

  function truthOf(part: Filter): (given: Case) => unknown {
    if (part.kind === "constant") return () => part.value;
    if (part.kind === "not") {
      const inner = truthOf(part.filter);
      return (given) => !inner(given);
    }
    if (part.kind === "and" || part.kind === "or") {
      const parts = part.filters.map(truthOf);
      return (given) => parts[part.kind === "and" ? "every" : "some"]((each) => each(given));
    }
    // It only leads an index to the rows of the test beside it.
    if (part.kind === "anyCase") return () => true;
    if (part.kind !== "test") return unknown(part, [false, true]);

    const operand = part.operand(bindings);
    if (part.test === "in" && (operand as unknown[]).length === 0) return () => false;
    if (matchesAnyText(part, operand) && !part.term.nullable) return () => true;
    if (part.term.kind !== "summary") return unknown(part, [false, true]);
    const bounds = [operand].flat() as number[];
    const count = unknown(
      part.term,
      [0, ...bounds.flatMap((bound) => [bound, bound + 1])].filter((each) => each >= 0),
    );
    return (given) => compares(count(given) as number, part.test, bounds);
  }

  const truth = truthOf(filter);
  let cases: Case[] = [new Map()];
  for (const [name, values] of unknowns) {
    if (cases.length * values.size > MAX_CASES) return false;
    cases = cases.flatMap((given) => [...values].map((value) => new Map(given).set(name, value)));
  }
  return cases.every(truth);
}

/** The same text for all tests that are alike, with the values of this run in it. */
function nameOf(part: Filter | Term, bindings: Bindings): string {
  return JSON.stringify(part, (key, value: unknown) => {
    // An operand becomes text at once, so that the keys of a JSON value are not taken for those of a plan.
    if (typeof value === "function") return JSON.stringify(value(bindings), withBigIntsAsText);
    return key === "type" ? (value as StoredType).name : value;
  });
}

function withBigIntsAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}

function matchesAnyText({ test }: Test, operand: unknown): boolean {
  return test === "like"
    ? /^%+$/.test(String(operand))
    : operand === "" && ["contains", "startsWith", "endsWith", "gte"].includes(test);
}

function compares(count: number, test: Test["test"], bounds: readonly number[]): boolean {
  const difference = count - bounds[0]!;
  if (test === "gt" || test === "gte") return test === "gt" ? difference > 0 : difference >= 0;
  if (test === "lt" || test === "lte") return test === "lt" ? difference < 0 : difference <= 0;
  return bounds.includes(count);
}
