import type { Column, Storage } from "../../../../schema/model.ts";
import type { Operand } from "../../../plan/bindings.ts";
import type { Period } from "../../../plan/plan.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { identifier, joined, late, literal, nothing, sql, trusted, type Sql } from "../../../sql/sql.ts";
import { boundJson, jsonPath, testJson, testList } from "./json-tests.ts";
import { indexBacklog, search } from "./search.ts";
import { STORAGES } from "./storages.ts";
import { TEXT_TESTS } from "./text-tests.ts";

const MAX_ARGUMENTS = 100;

const FIRST_DAYS: Record<Exclude<Period, "HOUR">, (date: Sql) => Sql> = {
  YEAR: (date) => sql`date(${date}, 'start of year')`,
  QUARTER: (date) => sql`date(${date}, 'start of month', -((strftime('%m', ${date}) - 1) % 3) || ' months')`,
  MONTH: (date) => sql`date(${date}, 'start of month')`,
  WEEK: (date) => sql`date(${date}, '-6 days', 'weekday 1')`,
  DAY: (date) => sql`date(${date})`,
};

export const sqliteDialect: Dialect = {
  table: identifier,
  tableExists: (name) => sql`select 1 from sqlite_schema where type = 'table' and name = ${literal(name)}`,
  name: identifier,
  column,
  operand: encoded,
  stored: (operand, { storage }) => encoded(operand, storage),

  // A bare placeholder here would make SQLite prepare the statement again on every run.
  slice: (limit, offset) =>
    sql`limit ${limit ? sql`cast(${late(limit)} as integer)` : sql`-1`}${offset ? sql` offset cast(${late(offset)} as integer)` : nothing}`,

  tuples(operand, storages) {
    // A list of plain values is read faster than one of arrays.
    if (storages.length === 1) {
      const list = late((bindings) => JSON.stringify(operand(bindings).map(([only]) => only)));
      return sql`(select key as position, ${itemAs(sql`value`, storages[0]!, 0)} from json_each(${list}))`;
    }
    const values = storages.map((storage, index) => itemAs(sql`value ->> ${literal(index)}`, storage, index));
    const list = late((bindings) => JSON.stringify(operand(bindings)));
    return sql`(select key as position, ${joined(values)} from json_each(${list}))`;
  },

  values: (operand, storage) =>
    sql`(select ${itemAs(sql`value`, storage, 0)} from json_each(${boundJson(operand)}))`,
  items: (list) => sql`json_each(${list})`,

  comparable: (value, storage) => (storage === "decimal" ? sql`sdlite_decimal_order(${value})` : value),
  folded: (text) => sql`sdlite_fold(${text})`,
  testText: (text, test, operand) => TEXT_TESTS[test](text, operand),
  testList,
  testJson,

  search,
  indexWords: indexBacklog,

  // NOCASE stops comparing at U+0000, and then looks only at the length.
  hops: {
    one: sql`(char(0) || 1000000001) collate nocase`,
    next: (count) => sql`char(0) || (${afterNul(count)} + 1)`,
    asInteger: (count) => sql`(${afterNul(count)} - 1000000000)`,
  },

  period(date, period, storage) {
    if (storage === "date") return FIRST_DAYS[period === "HOUR" ? "DAY" : period](date);
    if (period === "HOUR") return sql`strftime('%Y-%m-%dT%H:00:00.000Z', ${date})`;
    return sql`(${FIRST_DAYS[period](date)} || 'T00:00:00.000Z')`;
  },

  localPeriod: (instant, period, timeZone) =>
    sql`sdlite_local_period(${instant}, ${literal(period)}, ${late(timeZone)})`,

  aggregate(aggregation, value, storage) {
    if (storage === "decimal" || (storage === "bigint" && aggregation === "sum")) {
      return sql`${trusted(`sdlite_decimal_${aggregation}`)}(cast(${value} as text))`;
    }
    return sql`${trusted(aggregation === "sum" ? "total" : aggregation)}(${value})`;
  },

  json: (value, storage) => STORAGES[storage].json(value),
  concat,
  commaSeparated: (text) => sql`group_concat(${text})`,
  base64: (text) => sql`sdlite_to_base64(cast(${text} as blob))`,
  holeMark: sql`char(1)`,
  response: (text) => sql`cast(${text} as blob)`,
  checkpoint: (bytes) => sql`sdlite_checkpoint(${bytes})`,
  inTime: sql`sdlite_checkpoint(0)`,
};

function column(row: Sql, { name, path, storage }: Column): Sql {
  const value = sql`${row}.${identifier(name)}`;
  if (!path?.length) return value;
  const at = literal(jsonPath(path));
  return storage === "json"
    ? sql`nullif(${value} -> ${at}, 'null')`
    : STORAGES[storage].extracted(sql`(${value} ->> ${at})`);
}

/** A value from `json_each` as the column `v0`, `v1` and so on. */
function itemAs(value: Sql, storage: Storage, index: number): Sql {
  return sql`${STORAGES[storage].extracted(value)} as ${trusted(`v${index}`)}`;
}

/** The number that follows a text's first character, in any encoding. */
function afterNul(text: Sql): Sql {
  return sql`cast(substr(cast(${text} as blob), 1 + length(cast('0' as blob))) as integer)`;
}

function encoded(operand: Operand, storage: Storage): Sql {
  const { encode } = STORAGES[storage];
  return late((bindings) => {
    const value = operand(bindings);
    return value === null || value === undefined ? null : encode(value);
  });
}

/** A very wide selection can outgrow the limit on a response within one row, so its parts are measured. */
function concat(texts: readonly Sql[], measured = true): Sql {
  if (texts.length <= MAX_ARGUMENTS) return sql`concat(${joined(texts)})`;
  const chunks: Sql[] = [];
  for (let start = 0; start < texts.length; start += MAX_ARGUMENTS) {
    const chunk = concat(texts.slice(start, start + MAX_ARGUMENTS));
    chunks.push(measured ? sql`sdlite_measured(${chunk})` : chunk);
  }
  return concat(chunks, false);
}
