import type { Column, Model, Storage } from "../../../../schema/model.ts";
import type { Operand } from "../../../plan/bindings.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { joined, late, lines, literal, sql, trusted, type Sql } from "../../../sql/sql.ts";
import { adaptationOf, encoderFor, type Adaptation, type ColumnTypes } from "./adopted.ts";
import { aggregate } from "./aggregates.ts";
import { checkpoint, withinLimit } from "./checkpoint.ts";
import { expression } from "./expression.ts";
import { testJson, testList } from "./json-tests.ts";
import { nameOf } from "./names.ts";
import { search } from "./search.ts";
import { arrayOf, base64, STORAGES, untyped } from "./storages.ts";
import { folded, TEXT_TESTS, type UnicodeCollation } from "./text.ts";

const MAX_ARGUMENTS = 100;
const HOP = sql`interval '1 day -24 hours'`;

/** Its statements expect a session in UTC. They call no function that the engine would have to create. */
export function postgresDialect(
  model: Model,
  collation: UnicodeCollation,
  typeOf: ColumnTypes = () => undefined,
): Dialect {
  const adapted = (storage: Storage, column?: Column): Adaptation =>
    adaptationOf(storage, column && !column.path?.length ? typeOf(column) : undefined);

  function column(row: Sql, source: Column): Sql {
    const { name, path, storage } = source;
    const value = sql`${row}.${nameOf(name)}`;
    if (!path?.length) return adapted(storage, source).read(value);

    const json = adaptationOf("json", typeOf(source)).read(value);
    const steps = sql`array[${joined(path.map((step) => literal(String(step))))}]`;
    return storage === "json"
      ? sql`nullif((${json} #> ${steps})::text, 'null')::json`
      : STORAGES[storage].extracted(sql`(${json} #>> ${steps})`);
  }

  function operand(value: Operand, storage: Storage, near?: Column): Sql {
    const { encode, type } = adapted(storage, near);
    return sql`${untyped(value, encode)}::${type}`;
  }

  return {
    table: nameOf,
    tableExists: (name) =>
      sql`select 1 where to_regclass(format('%I.%I', current_schema(), ${literal(name)})) is not null`,
    beforeCreateTable: sql`select pg_advisory_xact_lock(hashtext('sdlite create table'), hashtext(current_schema()))`,
    name: nameOf,
    column,
    operand,
    stored: (value, target) => untyped(value, encoderFor(target.storage, typeOf(target))),
    equals: (held, target, value) =>
      target.storage === "json"
        ? sql`${held}::text = ${operand(value, "json")}::text`
        : sql`${held} = ${operand(value, target.storage, target)}`,
    expression: (text) =>
      expression(
        text,
        [...model.types.values()]
          .filter(({ checks }) => checks.some((check) => text.includes(check.sql)))
          .flatMap(({ columns }) => columns),
      ),

    slice: (limit, offset) =>
      lines(limit && sql`limit ${late(limit)}`, offset && sql`offset ${late(offset)}`),

    tuples(tuples, storages, columns) {
      const arrays = storages.map((storage, index) =>
        arrayOf(
          (bindings) => tuples(bindings).map((tuple) => tuple[index]),
          adapted(storage, columns?.[index]),
        ),
      );
      const names = joined(storages.map((_, index) => trusted(`v${index}`)));
      return sql`(select n - 1 as position, ${names} from unnest(${joined(arrays)}) with ordinality as tuples (${names}, n))`;
    },
    values: (values, storage) =>
      sql`(select v0 from unnest(${arrayOf(values, adapted(storage))}) as listed (v0))`,
    items: (list) =>
      sql`(select n - 1 as key, nullif(item::text, 'null')::json as value from json_array_elements(${list}) with ordinality as items (item, n))`,

    comparable: (value, storage) =>
      storage === "text" || storage === "json" ? sql`(${value}::text collate "C")` : value,
    grouped: (value) => value,
    folded: (text) => folded(text, collation),
    testText: (text, test, other) => TEXT_TESTS[test](text, other),
    testList,
    testJson,
    search: (type, row, terms) =>
      search(
        type.searched.map((field) => column(row, field.column)),
        terms,
        collation,
      ),

    // An interval keeps its days and its hours apart, but compares a day as 24 hours.
    hops: {
      one: HOP,
      next: (count) => sql`${count} + ${HOP}`,
      asInteger: (count) => sql`date_part('day', ${count})::integer`,
    },

    period: (date, period, storage) =>
      sql`date_trunc(${literal(period.toLowerCase())}, ${date}::timestamptz)::${STORAGES[storage].type}`,
    localPeriod(instant, period, timeZone) {
      // PostgreSQL reads an offset as POSIX does, with the opposite sign.
      const zone = late((bindings) =>
        timeZone(bindings).replace(/^[+-]/, (sign) => (sign === "+" ? "UTC-" : "UTC+")),
      );
      return sql`date_trunc(${literal(period.toLowerCase())}, ${instant}::timestamptz, ${zone}::text)::${STORAGES.datetime.type}`;
    },
    aggregate,

    json: (value, storage) => sql`coalesce(${STORAGES[storage].json(value)}, 'null')`,
    concat,
    commaSeparated: (text) => sql`string_agg(${text}, ',')`,
    base64: (text) => base64(sql`convert_to(${text}, 'UTF8')`),
    holeMark: sql`chr(1)`,
    response: withinLimit,
    checkpoint,
  };
}

function concat(texts: readonly Sql[]): Sql {
  if (texts.length <= MAX_ARGUMENTS) return sql`concat(${joined(texts)})`;
  const chunks: Sql[] = [];
  for (let start = 0; start < texts.length; start += MAX_ARGUMENTS) {
    chunks.push(concat(texts.slice(start, start + MAX_ARGUMENTS)));
  }
  return concat(chunks);
}
