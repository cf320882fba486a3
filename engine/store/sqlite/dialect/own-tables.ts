import type { Column, Model, Storage } from "../../../../schema/model.ts";
import { memoize } from "../../../base/memoize.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { literal, sql, trusted, type Sql } from "../../../sql/sql.ts";
import { anyCase, firstEntries } from "./any-case.ts";
import { sqliteDialect } from "./dialect.ts";
import { fitsDouble } from "../../../../schema/scalars/long-number.ts";
import { badInput } from "../../../base/engine-error.ts";
import { exactDecimals, readWith, roundedColumns } from "./decimal-expressions.ts";
import { STORAGES } from "./storages.ts";

/** SQLite's dialect, for the tables that the engine made for a model. */
export const ownDialect = memoize((model: Model): Dialect => {
  const decimals = new Set(
    [...model.types.values()]
      .flatMap(({ key, uniques, indexes }) => [key, ...uniques, ...indexes].flatMap(({ columns }) => columns))
      .filter(({ storage, computed }) => storage === "decimal" && !computed),
  );
  const rounded = roundedColumns(model);
  return {
    ...sqliteDialect,
    ...exactDecimals,
    stored: (operand, column) =>
      sqliteDialect.stored(
        rounded.has(column) ? (bindings) => withinDouble(operand(bindings), column) : operand,
        column,
      ),
    own: {
      readWith,
      refusesTwins: false,
      indexed: (value, column) => (decimals.has(column) ? sortableDecimal(value) : undefined),
      asComputed,
      anyCase,
      firstEntries,
      counter: (table) => sql`select seq from sqlite_sequence where name = ${literal(table)}`,
      raiseCounter: (table, key) => [
        sql`insert into sqlite_sequence select ${literal(table)}, 0 where ${literal(table)} not in (select name from sqlite_sequence)`,
        sql`update sqlite_sequence set seq = max(seq, ${key}) where name = ${literal(table)}`,
      ],
      ignoreChecks: (ignored) => sql`pragma ignore_check_constraints = ${ignored ? sql`on` : sql`off`}`,
    },
  };
});

function asComputed(result: Sql, storage: Storage): Sql {
  if (storage === "datetime") return asInstant(result);
  return sql`cast(${result} as ${trusted(STORAGES[storage].declared)})`;
}

/** What any of SQLite's date functions gave, in the spelling of a `DateTime`. */
export function asInstant(value: Sql): Sql {
  return sql`(strftime('%Y-%m-%dT%H:%M:%fZ', ${value}))`;
}

function withinDouble(value: unknown, { table, name }: Column): unknown {
  if (typeof value !== "string" || fitsDouble(value)) return value;
  throw badInput(
    `${table}.${name} has more digits than its @computed or @check can work with: on SQLite, dividing a Decimal or passing it to a function keeps about 15. Round the value, or change that SQL.`,
  );
}

/**
 * Text that sorts as a Decimal does, from functions that every SQLite has, so that an index can hold it. It is the
 * sign, the count of whole digits, and the digits: 12.50 is "p5003125". Below zero, the last two are reversed.
 */
export function sortableDecimal(value: Sql): Sql {
  const unsigned = sql`ltrim(${value}, '+-0')`;
  const whole = sql`instr(${unsigned} || '.', '.')`;
  const digits = sql`rtrim(replace(${unsigned}, '.', ''), '0')`;
  const reversed = [..."jihgfedcba"].reduce(
    (text, letter, digit) => sql`replace(${text}, ${literal(String(digit))}, ${literal(letter)})`,
    digits,
  );
  return sql`(case when ${value} glob '-*[1-9]*' then 'n' || (5000 - ${whole}) || ${reversed} || '~' else 'p' || (5000 + ${whole}) || ${digits} end)`;
}
