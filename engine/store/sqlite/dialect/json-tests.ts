import type { Operand } from "../../../plan/bindings.ts";
import { converted } from "../../../plan/converted.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { COMPARISONS } from "../../../sql/condition.ts";
import { late, sql, type Sql } from "../../../sql/sql.ts";
import { canonicalUuid } from "../../../sql/canonical.ts";

export function jsonPath(path: readonly (string | number)[]): string {
  return `$${path.map((step) => (typeof step === "number" ? `[${step}]` : `.${JSON.stringify(step)}`)).join("")}`;
}

/** A filter's operand, bound as JSON text. */
export function boundJson(operand: Operand): Sql {
  return late(converted(operand, JSON.stringify));
}

export const testList: Dialect["testList"] = (list, test, operand, storage, form) => {
  if (test === "isEmpty") return sql`json_array_length(${list}) = 0`;

  const values = (json: Sql): Sql =>
    storage === "decimal"
      ? sql`select sdlite_decimal_order(value) from json_each(${json})`
      : sql`select ${form === "uuid" ? canonicalUuid(sql`value`) : sql`value`} from json_each(${json})`;
  const [held, wanted] = [values(list), values(boundJson(operand))];
  // The operand is read anew for each row, so a long one has to be stoppable.
  return test === "hasSome"
    ? sql`(sdlite_checkpoint(0) and exists (${wanted} intersect ${held}))`
    : sql`(sdlite_checkpoint(0) and ${list} is not null and not exists (${wanted} except ${held}))`;
};

/** SQLite's paths cannot say "a key or an index", nor its operators ignore the order of keys, so this is a function. */
export const testJson: Dialect["testJson"] = (json, path, test, operand) => {
  const steps = boundJson(path);
  const other = operand ? boundJson(operand) : sql`'null'`;
  return sql`sdlite_json_compare(${json}, ${steps}, ${other}) ${COMPARISONS[test]} 0`;
};
