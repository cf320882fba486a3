import { converted } from "../../../plan/converted.ts";
import { COMPARISONS } from "../../../sql/condition.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { late, sql } from "../../../sql/sql.ts";
import { arrayOf, STORAGES } from "./storages.ts";
import { canonicalUuid } from "../../../sql/canonical.ts";

/** What PostgreSQL takes for an index, and JavaScript does not: "-1", "01", "+1". */
const LOOSE_INDEX = /^(?!(0|[1-9]\d*)$)\s*[+-]?\d+$/;

export const testList: Dialect["testList"] = (list, test, operand, storage, form) => {
  if (test === "isEmpty") return sql`json_array_length(${list}) = 0`;

  const item = form === "uuid" ? canonicalUuid(sql`item`) : sql`item`;
  const held =
    storage === "json"
      ? sql`select item::jsonb from json_array_elements(${list}) as item`
      : sql`select ${STORAGES[storage].extracted(item)} from json_array_elements_text(${list}) as item`;
  const items = storage === "json" ? { ...STORAGES.json, type: sql`jsonb` } : STORAGES[storage];
  const wanted = sql`select ${item} from unnest(${arrayOf(operand, items)}) as item`;
  return test === "hasSome"
    ? sql`exists (${wanted} intersect ${held})`
    : sql`(${list} is not null and not exists (${wanted} except ${held}))`;
};

const jsonText = (value: unknown): string | null =>
  value === null || value === undefined ? null : STORAGES.json.encode(value);

/** Numbers and strings have an order among their own kind. Other values are only equal or not. */
export const testJson: Dialect["testJson"] = (json, path, test, operand) => {
  const steps = arrayOf(path, STORAGES.text);
  const looseSteps = arrayOf(
    (bindings) => path(bindings).flatMap((step, index) => (LOOSE_INDEX.test(step) ? [index] : [])),
    { type: sql`integer`, encode: String },
  );
  const astray = sql`exists (select from unnest(${looseSteps}) as step where json_typeof(${json} #> (${steps})[1:step]) = 'array')`;
  const picked = sql`coalesce(case when not ${astray} then ${json}::jsonb #> ${steps} end, 'null')`;
  const other = operand
    ? sql`coalesce(${late(converted(operand, jsonText))}::jsonb, 'null')`
    : sql`'null'::jsonb`;
  if (test === "eq") return sql`${picked} = ${other}`;

  const operator = COMPARISONS[test];
  const otherwise = test === "gte" || test === "lte" ? sql`a = b` : sql`false`;
  const numbers = sql`when 'numbernumber' then a ${operator} b`;
  const strings = sql`when 'stringstring' then (a #>> '{}') collate "C" ${operator} (b #>> '{}')`;
  return sql`(select case jsonb_typeof(a) || jsonb_typeof(b) ${numbers} ${strings} else ${otherwise} end from (select ${picked} as a, ${other} as b offset 0) as pair)`;
};
