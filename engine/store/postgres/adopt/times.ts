import type { Dialect } from "../../../sql/dialect.ts";
import { sql } from "../../../sql/sql.ts";

/** Spells times as other programs' columns hold them: to the microsecond, and with `infinity`. */
export function withWholeTimes(json: Dialect["json"]): Dialect["json"] {
  return (value, storage, column) => {
    const usual = json(value, storage, column);
    if (storage !== "datetime" && storage !== "date") return usual;
    const micros = sql`right(to_char(${value}, 'US'), 3)`;
    const finer =
      storage === "date" ? sql`` : sql`when ${micros} <> '000' then left(${usual}, -2) || ${micros} || 'Z"'`;
    return sql`(case when not isfinite(${value}) then '"' || ${value}::text || '"' ${finer} else ${usual} end)`;
  };
}
