import type { Row } from "../api/client.ts";
import { isText, type Field } from "../api/model.ts";

/** Something that a condition can ask of a field. */
export interface Test {
  readonly label: string;
  readonly takes: "value" | "row" | "count" | "nothing";
  /** The operators for a value or a count. */
  readonly operators?: (operand: unknown) => Row;
}

export type Tests = Readonly<Record<string, Test>>;

const byValue = (label: string, operator: string, more?: Row): Test => ({
  label,
  takes: "value",
  operators: (operand) => ({ [operator]: operand, ...more }),
});
const byCount = (label: string, operator: string): Test => ({ ...byValue(label, operator), takes: "count" });
const fixed = (label: string, operators: Row): Test => ({
  label,
  takes: "nothing",
  operators: () => operators,
});

const NULLS: Tests = {
  null: fixed("is null", { isNull: true }),
  notNull: fixed("is not null", { isNull: false }),
};
const EQUALITY: Tests = { eq: byValue("is", "eq"), ne: byValue("is not", "ne") };
const TEXT: Tests = {
  contains: byValue("contains", "contains", { ignoreCase: true }),
  ...EQUALITY,
  startsWith: byValue("starts with", "startsWith", { ignoreCase: true }),
  endsWith: byValue("ends with", "endsWith", { ignoreCase: true }),
  like: byValue("is like", "like"),
  blank: fixed("is empty text", { eq: "" }),
};
const NUMBERS: Tests = {
  ...EQUALITY,
  gt: byValue("is more than", "gt"),
  gte: byValue("is at least", "gte"),
  lt: byValue("is less than", "lt"),
  lte: byValue("is at most", "lte"),
};
const TIMES: Tests = {
  gte: byValue("is at or after", "gte"),
  gt: byValue("is after", "gt"),
  lte: byValue("is at or before", "lte"),
  lt: byValue("is before", "lt"),
  ...EQUALITY,
};
const LISTS: Tests = {
  has: byValue("has the item", "has"),
  empty: fixed("is empty", { isEmpty: true }),
  notEmpty: fixed("is not empty", { isEmpty: false }),
};
const COUNTS: Tests = {
  countEq: byCount("number exactly", "eq"),
  countGte: byCount("number at least", "gte"),
  countLte: byCount("number at most", "lte"),
};

export const THIS_ROW: Tests = { is: { label: "is", takes: "row" } };

/** By their names in an address. The first is the one that a new condition starts with. */
export function testsOf(field: Field): Tests {
  if (field.kind !== "relation" && field.kind !== "embedded")
    return { ...valueTests(field), ...(!field.required && NULLS) };
  return {
    ...(field.kind === "relation" && { is: { label: field.list ? "include" : "is", takes: "row" } }),
    exists: { label: field.list ? "are not empty" : "is set", takes: "nothing" },
    missing: { label: field.list ? "are empty" : "is not set", takes: "nothing" },
    ...(field.kind === "relation" && field.list && !field.abstract && COUNTS),
  };
}

function valueTests(field: Field): Tests {
  if (field.list) return LISTS;
  if (field.kind !== "scalar" || field.type === "ID") return EQUALITY;
  if (field.file || field.storage === "blob") return NULLS;
  if (["boolean", "json"].includes(field.storage)) return EQUALITY;
  if (["datetime", "date", "time"].includes(field.storage)) return TIMES;
  return isText(field) ? TEXT : NUMBERS;
}
