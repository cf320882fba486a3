import type { Row } from "../api/client.ts";
import { companionName, type LeafField, type RowType } from "../api/model.ts";
import { keyFilter } from "../rows/key-filter.ts";
import { parseLeaf } from "../rows/leaf-text.ts";
import { stepsOf, type Step } from "./path.ts";
import { testsOf, THIS_ROW, type Test, type Tests } from "./tests.ts";

/** One line of the filter builder. An empty path tests the row itself. */
export interface Condition {
  readonly path: readonly string[];
  readonly operator: string;
  /** As typed. For a row, its key as JSON. */
  readonly value: string;
}

export function testsAt(steps: readonly Step[]): Tests {
  return steps.length > 0 ? testsOf(steps.at(-1)!.field) : THIS_ROW;
}

/** A condition's filter, or what is wrong with it. One that still waits for its value has neither. */
export function judge(
  type: RowType,
  { path, operator, value }: Condition,
): { filter?: Row; problem?: string } {
  const steps = stepsOf(type, path);
  if (!steps) return { problem: `${type.name} cannot be filtered by ${path.join(".")}.` };
  const tests = testsAt(steps);
  if (!Object.hasOwn(tests, operator)) return { problem: "Choose a test." };
  if (tests[operator]!.takes !== "nothing" && value === "") return {};

  try {
    const last = steps.at(-1);
    const filter = last
      ? lastFilter(last, operator, tests[operator]!, value)
      : keyFilter(type, parseKey(value));
    return { filter: steps.slice(0, -1).reduceRight((inner, step) => through(step, inner), filter) };
  } catch (error) {
    return { problem: (error as Error).message };
  }
}

function lastFilter(step: Step, operator: string, test: Test, text: string): Row {
  const { owner, field, inner } = step;
  const some: Step = { ...step, quantifier: "some" };
  switch (test.takes) {
    case "row":
      return through(some, keyFilter(inner as RowType, parseKey(text)));
    case "count":
      if (!/^\d{1,9}$/.test(text.trim())) throw new TypeError("Expected a whole number.");
      return { [companionName(owner, `${field.name}_count`)]: test.operators!(Number(text)) };
    case "value":
      return { [field.name]: test.operators!(parseOperand(field as LeafField, text)) };
    case "nothing":
      if (test.operators) return { [field.name]: test.operators(undefined) };
      return operator === "exists" ? through(some, {}) : { [companionName(owner, "not")]: through(some, {}) };
  }
}

function through({ owner, field, inner, quantifier }: Step, filter: Row): Row {
  const name = quantifier === "some" ? field.name : companionName(owner, `${field.name}_${quantifier}`);
  return { [name]: field.kind === "relation" && field.abstract ? { [inner!.name]: filter } : filter };
}

function parseOperand(field: LeafField, text: string): unknown {
  const operand = parseLeaf(field, text);
  if (field.kind === "scalar" && field.storage === "json" && typeof operand === "object" && operand !== null)
    throw new TypeError("Expected a number, true, false or text in quotes.");
  return operand;
}

/** A key from an address. Text that is not JSON, as a person might type there, is taken as it stands. */
export function parseKey(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
