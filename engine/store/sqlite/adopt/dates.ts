import { literal, sql, type Sql } from "../../../sql/sql.ts";

const UNIX_EPOCH_IN_JULIAN_DAYS = 2440587.5;
const JULIAN_DAYS = { first: 2_086_302, last: 2_816_788 };
const MS_IN_DAY = 86_400_000;
const TEXT_DATE =
  /^\d{4}-\d\d-\d\d(?:([T ])\d\d:\d\d(:\d\d)?(?:\.(\d+))?( ?(?:Z|[+-]\d\d(?::?\d\d)?)(?: UTC)?)?)?$/;

/** From an instant as the API spells it, to what a column holds. */
export type DateSpelling = (instant: string) => string | number | bigint;

/**
 * A stored date in the API's spelling, or null if it is no date. A number is told by its size: Julian days of the
 * years 1000 to 3000, else seconds, milliseconds or microseconds since 1970.
 */
export function instantOf(value: Sql, format = "%Y-%m-%dT%H:%M:%fZ"): Sql {
  const spelled = (time: Sql): Sql => sql`strftime(${literal(format)}, ${time})`;
  const number = sql`cast(${value} as numeric)`;
  const seconds = sql`${number} / case when abs(${number}) > 1e14 then 1e6 when abs(${number}) > 1e11 then 1e3 else 1 end`;
  const text = sql`replace(${value}, ' UTC', '')`;
  // SQLite reads an offset only as +01:00, and not as +01 or +0100.
  return sql`(case
    when ${number} is not ${value} then coalesce(${spelled(value)}, ${spelled(text)}, case when length(${value}) > 16 then
      coalesce(${spelled(sql`${value} || ':00'`)}, ${spelled(sql`substr(${text}, 1, length(${text}) - 2) || ':' || substr(${text}, -2)`)}) end)
    when ${number} between ${literal(JULIAN_DAYS.first)} and ${literal(JULIAN_DAYS.last)} then ${spelled(number)}
    else ${spelled(sql`${seconds}, 'unixepoch'`)} end)`;
}

/** The spelling of a value that a column holds, or undefined if it is no date. */
export function dateSpelling(sample: unknown): DateSpelling | undefined {
  if (typeof sample === "number" || (typeof sample === "string" && /^-?\d+(\.\d+)?$/.test(sample)))
    return numberSpelling(Number(sample));
  const match = typeof sample === "string" ? TEXT_DATE.exec(sample) : null;
  if (!match) return undefined;

  const [, separator, seconds, fraction = "", zone = ""] = match;
  const utc = zone.replace("-", "+").replace(/\d/g, "0");
  return (instant) => {
    const [day, time] = [instant.slice(0, 10), instant.slice(11, 19)];
    // A column of days, or of minutes, gets more only from a value that has more.
    if (!separator) return time === "00:00:00" ? day : `${day} ${time}`;
    const clock = !seconds && time.endsWith(":00") ? time.slice(0, 5) : time;
    const digits = instant.slice(20, 23).padEnd(fraction.length, "0").slice(0, fraction.length);
    return `${day}${separator}${clock}${digits && `.${digits}`}${utc}`;
  };
}

function numberSpelling(sample: number): DateSpelling {
  return (instant) => {
    const time = Date.parse(instant);
    if (sample >= JULIAN_DAYS.first && sample <= JULIAN_DAYS.last)
      return time / MS_IN_DAY + UNIX_EPOCH_IN_JULIAN_DAYS;
    if (Math.abs(sample) > 1e14) return BigInt(time) * 1000n;
    if (Math.abs(sample) > 1e11) return BigInt(time);
    return Number.isInteger(sample) ? BigInt(Math.floor(time / 1000)) : time / 1000;
  };
}
