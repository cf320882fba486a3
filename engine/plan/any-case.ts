import type { Column, StoredType } from "../../schema/model.ts";
import { ALWAYS, and } from "./logic.ts";
import type { Filter } from "./plan.ts";

/** Lets an index that starts with the column find the candidates for `eq` and `startsWith` with `ignoreCase`. */
export function withAnyCaseIndex(type: StoredType, column: Column, tests: Filter): Filter {
  if (!type.indexes.some(({ columns }) => columns[0] === column)) return tests;
  const seeks = (tests.kind === "and" ? tests.filters : [tests]).map((part): Filter => {
    if (part.kind !== "test" || !part.ignoreCase || (part.test !== "eq" && part.test !== "startsWith"))
      return ALWAYS;
    const index = { columns: [column], nocase: false };
    return { kind: "anyCase", index, operands: [part.operand], prefix: part.test === "startsWith" };
  });
  return and([...seeks, tests]);
}
