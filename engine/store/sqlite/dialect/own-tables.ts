import type { Model } from "../../../../schema/model.ts";
import { memoize } from "../../../base/memoize.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { literal, sql, type Sql } from "../../../sql/sql.ts";
import { anyCase } from "./any-case.ts";
import { sqliteDialect } from "./dialect.ts";

/** SQLite's dialect, for the tables that the engine made for a model. */
export const ownDialect = memoize((model: Model): Dialect => {
  const decimals = new Set(
    [...model.types.values()]
      .flatMap(({ key, uniques, indexes }) => [key, ...uniques, ...indexes].flatMap(({ columns }) => columns))
      .filter(({ storage, computed }) => storage === "decimal" && !computed),
  );
  return {
    ...sqliteDialect,
    own: {
      refusesTwins: false,
      indexed: (value, column) => (decimals.has(column) ? sortableDecimal(value) : undefined),
      anyCase,
      ignoreChecks: (ignored) => sql`pragma ignore_check_constraints = ${ignored ? sql`on` : sql`off`}`,
    },
  };
});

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
