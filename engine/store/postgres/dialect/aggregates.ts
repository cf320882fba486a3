import { isDigitString } from "../../../../schema/scalars/storages.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { literal, sql, trusted, type Sql } from "../../../sql/sql.ts";

const LIMB = sql`${literal(String(2n ** 62n))}::float8`;
const ONE_OVER_LIMB = trusted(`0.${String(5n ** 62n).padStart(62, "0")}`);

export const aggregate: Dialect["aggregate"] = (aggregation, value, storage) => {
  if (aggregation === "min" || aggregation === "max")
    return sql`${trusted(aggregation)}(${storage === "text" ? sql`${value}::text collate "C"` : value})`;

  const exact = storage === "real" ? exactSum(value) : sql`sum(${value})`;
  if (aggregation === "sum") {
    const total = sql`coalesce(${exact}, 0)`;
    return isDigitString(storage) ? total : sql`${total}::float8`;
  }
  if (storage !== "decimal") return sql`(${exact}::float8 / count(${value}))`;
  // Division keeps as many places as the dividend has, so it gets enough to be rounded only once.
  const places = sql`greatest(scale(${exact}), 16)`;
  return sql`trim_scale(round(round(${exact}, ${places} + 20) / count(${value}), ${places}))`;
};

/**
 * SQLite carries the error of each addition along, and PostgreSQL drops it, so their sums of floats differ in the
 * last digits. This cuts each float into its whole part, its next 62 bits and the rest, and adds those exactly.
 */
function exactSum(value: Sql): Sql {
  const whole = sql`case when abs(${value}) < ${LIMB} then trunc(${value})::bigint else ${value}::text::numeric end`;
  const fraction = sql`(${value} - trunc(${value})) * ${LIMB}`;
  const rest = sql`sum(${fraction} - trunc(${fraction}))::text::numeric`;
  return sql`(sum(${whole}) + (sum(trunc(${fraction})::bigint) + ${rest}) * ${ONE_OVER_LIMB})`;
}
