import { joined, literal, sql, type Sql } from "../../../sql/sql.ts";
import { isIso } from "../driver/stored-times.ts";

const INSTANT = literal("%Y-%m-%dT%H:%M:%fZ");
const FIXED_WIDTH = /^yyyy-MM-dd(?:([T ])HH:mm:ss(?:(\[?)\.(S+)\]?)?([^[]*))?$/;

/** Within its range, a count's size shows its unit too. */
const COMMON_COUNTS: Readonly<Record<string, { range: Sql; read: (count: Sql) => Sql }>> = {
  seconds: { range: sql`1e8 and 1e10`, read: (count) => sql`strftime(${INSTANT}, ${count}, 'unixepoch')` },
  milliseconds: {
    range: sql`2e11 and 9e12`,
    read: (count) => sql`strftime(${INSTANT}, ${count} / 1e3, 'unixepoch')`,
  },
  microseconds: { range: sql`2e14 and 9e15`, read: (count) => fineCount(count, 6) },
  nanoseconds: { range: sql`2e17 and 9e18`, read: (count) => fineCount(count, 9) },
};

/** A stored time as an instant. The commonest forms are read in SQL, which is several times as quick as a call to JavaScript. */
export function instantIn(value: Sql, format: string, reading: Sql): Sql {
  // As text, since JavaScript would round a count of nanoseconds.
  const anyForm = sql`sdlite_read_time(iif(typeof(${value}) = 'integer', ${value} || '', ${value}), ${reading})`;
  const count = Object.hasOwn(COMMON_COUNTS, format) ? COMMON_COUNTS[format] : undefined;
  if (count)
    return sql`iif(typeof(${value}) = 'integer' and ${value} between ${count.range}, ${count.read(value)}, ${anyForm})`;
  if (!isIso(format)) return anyForm;

  // SQLite keeps three digits of a fraction, and takes 30 February and 24:00 for the times that follow them.
  const cases = [
    ...respellings(value, format),
    sql`when typeof(${value}) <> 'text' or date(${value}, '+0 days') is not substr(${value}, 1, 10) then ${anyForm}`,
    sql`when substr(${value}, 20, 1) <> '.' or substr(${value}, 21, 4) not glob '[0-9][0-9][0-9][0-9]' then strftime(${INSTANT}, ${value})`,
  ];
  return sql`(case ${joined(cases, sql`\n    `)} else ${anyForm} end)`;
}

/** Cases for text in UTC that has just the format's width. It is an instant already, but for its punctuation. */
function respellings(value: Sql, format: string): Sql[] {
  const match = FIXED_WIDTH.exec(format);
  if (!match) return [];
  const [, separator, optional, fraction = "", stated = ""] = match;
  const zone = stated.replace("XXX", "+00:00");
  if (!/^( ?(Z|\+00:00))?$/.test(zone)) return [];

  // Only the 29th to the 31st need the calendar.
  const isDay = sql`(substr(${value}, 9, 2) < '29' or date(${value}, '+0 days') = substr(${value}, 1, 10))`;
  const isTime = sql`typeof(${value}) = 'text' and julianday(${value}) and ${isDay}`;
  if (!separator)
    return [sql`when ${value} glob '????-??-??' and ${isTime} then ${value} || 'T00:00:00.000Z'`];

  const widths = new Set([fraction === "S" ? 9 : fraction.length, ...(optional ? [0] : [])]);
  return [...widths]
    .filter((width) => width % 3 === 0)
    .map((width) => {
      const shape = `????-??-??${separator}??:??:??${width > 0 ? "." : ""}${"[0-9]".repeat(width)}${zone}`;
      const whole = zone ? sql`substr(${value}, 1, ${literal(width > 0 ? 20 + width : 19)})` : value;
      const withT = separator === "T" ? whole : sql`replace(${whole}, ' ', 'T')`;
      const spelled = width > 3 ? shortened(value, withT, width) : withT;
      return sql`when ${value} glob ${literal(shape)} and ${value} not like '___________24%' and ${isTime}
      then ${spelled} || ${literal(width > 0 ? "Z" : ".000Z")}`;
    });
}

/** An instant has three, six or nine digits after the second, as few as it needs. */
function shortened(value: Sql, instant: Sql, width: number): Sql {
  const isZeroFrom = (place: number): Sql =>
    sql`${value} like ${literal(`${"_".repeat(place)}${"0".repeat(20 + width - place)}%`)}`;
  const cuts = (width > 6 ? [23, 26] : [23]).map(
    (length) => sql`when ${isZeroFrom(length)} then substr(${instant}, 1, ${literal(length)})`,
  );
  return sql`case ${joined(cuts, sql` `)} else ${instant} end`;
}

function fineCount(count: Sql, digits: 6 | 9): Sql {
  const second = literal(10 ** digits);
  const isRound = (width: number): Sql => sql`${count} % ${literal(10 ** (digits - width))} = 0`;
  const finest = digits === 9 ? sql`iif(${isRound(6)}, 6, 9)` : sql`6`;
  const fraction = sql`substr(${second} + ${count} % ${second}, 2, iif(${isRound(3)}, 3, ${finest}))`;
  return sql`concat(replace(datetime(${count} / ${second}, 'unixepoch'), ' ', 'T'), '.', ${fraction}, 'Z')`;
}
