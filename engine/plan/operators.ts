import type { Column, EnumType, Scalar } from "../../schema/model.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import type { JsonOperator, ListOperator, ValueOperator } from "../api/filter-inputs.ts";
import type { Entries } from "../base/is-object.ts";
import type { Operand } from "./bindings.ts";
import { badInput } from "../base/engine-error.ts";
import { ALWAYS, and, columnTerm, isNull, NEVER, not, or } from "./logic.ts";
import type { Comparison, Filter, ListTest, Term, TextTest } from "./plan.ts";

/** Turns what an operator was given into an operand: one value of a type, or a list of them. */
export type Operands = (value: unknown, type: Scalar | EnumType, many: boolean, subject: string) => Operand;

export interface Tested {
  /** Such as `User.name`, for messages. */
  readonly subject: string;
  readonly type: Scalar | EnumType;
  readonly operands: Operands;
}

/** The filter for an object of operators, such as `{ gte: 1, lt: 10 }`, on one value. */
export function valueTests(term: Term, operators: Entries, tested: Tested): Filter {
  const { subject, type, operands } = tested;
  const ignoreCase = operators.ignoreCase === true;
  const test = (name: Comparison | TextTest | "in", operand: Operand): Filter => ({
    kind: "test",
    term,
    test: name,
    operand,
    ignoreCase,
  });

  return eachOperator<ValueOperator>(operators, subject, isNull(term), (name, value) => {
    switch (name) {
      case "ignoreCase":
        return ALWAYS;
      case "in":
        return isEmptyList(value) ? NEVER : test("in", operands(value, type, true, subject));
      case "between": {
        const range = operands(value, type, true, subject);
        return and([
          test("gte", (bindings) => endOf(range(bindings), 0, subject)),
          test("lte", (bindings) => endOf(range(bindings), 1, subject)),
        ]);
      }
      case "contains":
      case "startsWith":
      case "endsWith":
      case "like":
        if (matchesAnyText(name, value)) return not(isNull(term));
        return test(name, operands(value, builtInScalars.String, false, subject));
      case "eq":
      case "gt":
      case "gte":
      case "lt":
      case "lte":
        return test(name, operands(value, type, false, subject));
    }
  });
}

export function listTests(column: Column, operators: Entries, { subject, type, operands }: Tested): Filter {
  const storage = type.kind === "enum" ? "text" : type.storage;
  // For this test, the list's column takes the form of its items.
  const items = type.kind === "scalar" && type.form ? { ...column, form: type.form } : column;
  const test = (name: ListTest, operand: Operand): Filter => ({
    kind: "list",
    column: items,
    test: name,
    operand: operand as Operand<unknown[]>,
    storage,
  });
  const missing = isNull(columnTerm(column));

  return eachOperator<ListOperator>(operators, subject, missing, (name, value) => {
    switch (name) {
      case "isEmpty": {
        const empty = test("isEmpty", () => []);
        return value ? empty : and([not(missing), not(empty)]);
      }
      case "has": {
        const item = operands(value, type, false, subject);
        return test("hasSome", (bindings) => [item(bindings)]);
      }
      case "hasSome":
        return isEmptyList(value) ? NEVER : test(name, operands(value, type, true, subject));
      case "hasEvery":
        return isEmptyList(value) ? not(missing) : test(name, operands(value, type, true, subject));
    }
  });
}

/** `count` gives the length of a list operand, which a plan for `in` on JSON depends on. */
export function jsonTests(
  column: Column,
  operators: Entries,
  tested: Tested,
  count: (list: Operand) => number,
): Filter {
  const { subject, type, operands } = tested;
  const path = operands(operators.path ?? [], builtInScalars.String, true, subject) as Operand<string[]>;
  const test = (name: Comparison, operand?: Operand): Filter => ({
    kind: "json",
    column,
    path,
    test: name,
    operand,
  });

  return eachOperator<JsonOperator>(operators, subject, test("eq"), (name, value) => {
    switch (name) {
      case "path":
        return ALWAYS;
      case "in": {
        const list = operands(value, type, true, subject);
        return or(
          Array.from({ length: count(list) }, (_, index) =>
            test("eq", (bindings) => (list(bindings) as unknown[])[index]),
          ),
        );
      }
      case "eq":
      case "gt":
      case "gte":
      case "lt":
      case "lte":
        return test(name, operands(value, type, false, subject));
    }
  });
}

/** The operators that `eachOperator` leaves to its caller. */
type Positive<Name> = Exclude<Name, "isNull" | "ne" | "notIn">;

/**
 * Settles nulls and the negative operators, which are the same for every kind of value. The names in `operators`
 * have been checked against the API's.
 */
function eachOperator<Name extends string>(
  operators: Entries,
  subject: string,
  missing: Filter,
  plan: (name: Positive<Name>, value: unknown) => Filter,
): Filter {
  return and(
    Object.entries(operators).map(([name, value]) => {
      if (value === null) {
        if (name === "eq" || name === "ne") return name === "eq" ? missing : not(missing);
        throw badInput(
          `The filter on ${subject} gives null for \`${name}\`. Only \`eq\` and \`ne\` take null; leave \`${name}\` out instead.`,
        );
      }
      if (name === "isNull") return value ? missing : not(missing);
      const positive = name === "ne" ? "eq" : name === "notIn" ? "in" : name;
      const filter = plan(positive as Positive<Name>, value);
      return positive === name ? filter : not(filter);
    }),
  );
}

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0;
}

/** An empty search box gives such an operand, and the guard on bulk writes has to see that it leaves nothing out. */
function matchesAnyText(test: TextTest, value: unknown): boolean {
  return test === "like" ? typeof value === "string" && /^%+$/.test(value) : value === "";
}

function endOf(range: unknown, index: number, subject: string): unknown {
  if ((range as unknown[]).length !== 2)
    throw badInput(`\`between\` on ${subject} takes exactly two values: [low, high].`);
  return (range as unknown[])[index];
}
