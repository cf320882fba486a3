import type { Comparison } from "../../../plan/plan.ts";
import { identifier, literal, sql, type Sql } from "../../../sql/sql.ts";
import { instantFrom, writeAs } from "../../adopt/times.ts";
import type { ColumnCodec, ColumnFacts } from "./codec.ts";
import { formatOf, INFERRED, isIso } from "../driver/stored-times.ts";
import type { TimeStorage } from "./time-shapes.ts";

const DAY = 86_400;
/** Patterns of digits alone that sort as their times do. */
const COMPACT = /^yyyyMMdd(HHmm(ss)?)?$/;

const INSTANT = literal("%Y-%m-%dT%H:%M:%fZ");
/** Within its range, a count's size shows its unit too. */
const COMMON_COUNTS: Readonly<Record<string, { range: Sql; perSecond: Sql }>> = {
  seconds: { range: sql`1e8 and 1e10`, perSecond: sql`1` },
  milliseconds: { range: sql`2e11 and 9e12`, perSecond: sql`1e3` },
};

const PARTS: Record<TimeStorage, (instant: Sql) => Sql> = {
  datetime: (instant) => instant,
  date: (instant) => sql`substr(${instant}, 1, 10)`,
  time: (instant) => sql`rtrim(rtrim(substr(${instant}, 12, 15), 'Z0'), '.')`,
};

export function timeCodec(storage: TimeStorage, facts: ColumnFacts): ColumnCodec {
  const { actual, format = "", isFirm } = facts;
  const parsed = formatOf(format);
  // A count from another epoch is never told by its size.
  const reading = literal(isFirm || format.includes("since") ? format : INFERRED + format);
  const asNumber = COMPACT.test(format) && actual.affinity !== "text";
  return {
    read: (value) => PARTS[storage](instantIn(value, format, reading)),
    encode(value) {
      const written = writeAs(parsed, instantFrom(storage, value as string));
      return asNumber ? BigInt(written) : written;
    },
    seek: storage === "time" || !facts.isIndexed ? undefined : seeker(storage, facts),
  };
}

/** The commonest forms are read in SQL, which is several times as quick as a call to JavaScript. */
function instantIn(value: Sql, format: string, reading: Sql): Sql {
  // As text, since JavaScript would round a count of nanoseconds.
  const anyForm = sql`sdlite_read_time(iif(typeof(${value}) = 'integer', ${value} || '', ${value}), ${reading})`;
  const count = Object.hasOwn(COMMON_COUNTS, format) ? COMMON_COUNTS[format] : undefined;
  if (count)
    return sql`iif(typeof(${value}) = 'integer' and ${value} between ${count.range}, strftime(${INSTANT}, ${value} / ${count.perSecond}, 'unixepoch'), ${anyForm})`;
  if (!isIso(format)) return anyForm;

  const day = sql`substr(${value}, 1, 10)`;
  // SQLite keeps three digits of a fraction, and takes 30 February and 24:00 for the times that follow them.
  return sql`(case when typeof(${value}) <> 'text' or date(${value}, '+0 days') is not ${day} then ${anyForm}
    when substr(${value}, 20, 1) <> '.' or substr(${value}, 21, 4) not glob '[0-9][0-9][0-9][0-9]' then strftime(${INSTANT}, ${value})
    when length(${value}) = 26 and substr(${value}, 25) glob '[0-9][0-9]' then ${day} || 'T' || substr(${value}, 12, iif(substr(${value}, 24) = '000', 12, 15)) || 'Z'
    else ${anyForm} end)`;
}

/**
 * A range of stored values around a time. SQLite sorts numbers before text, so where the index shows values of the
 * other kind, the range is opened on that side to take them in.
 */
function seeker(
  storage: TimeStorage,
  { table, actual, format = "", isFirm }: ColumnFacts,
): ColumnCodec["seek"] {
  const parsed = formatOf(format);
  const isText = isIso(format);
  const isNumber = (parsed.kind === "count" || COMPACT.test(format)) && actual.affinity !== "text";
  if (!isText && !(isNumber && isFirm) && !(COMPACT.test(format) && isFirm)) return undefined;

  // Text with another offset or another separator is up to a day away from where it would sort in UTC.
  const clockDiffers = format.includes("T") && actual.default !== undefined;
  const isExact = isFirm && storage === "datetime" && !format.includes("XXX") && !clockDiffers;
  const margin = isText && !isExact ? DAY : 1;
  const prefix = isText ? (isExact ? `${/^yyyy-MM-dd\[?(.)/.exec(format)?.[1] ?? " "}HH:mm` : "") : undefined;
  const boundFormat = literal(prefix === undefined ? format : `yyyy-MM-dd${prefix}`);
  const at = (value: Sql, seconds: number): Sql => {
    const bound = sql`sdlite_write_time(${value}, ${boundFormat}, ${literal(seconds)})`;
    return isNumber ? sql`cast(${bound} as numeric)` : bound;
  };
  // Behind another column of an index, finding the least value would scan the table. The format is relied on instead.
  const leads = [table.key, ...table.indexes].some(([first]) => first === actual.name);
  if (!leads && (!isFirm || actual.default !== undefined)) return undefined;
  const edge = (which: Sql): Sql =>
    leads
      ? sql`typeof((select ${which}(${identifier(actual.name)}) from ${identifier(table.name)}))`
      : literal(isNumber ? "integer" : "text");

  const lowest = (value: Sql): Sql =>
    isNumber
      ? sql`ifnull(${at(value, -margin)}, -9e999)`
      : sql`iif(${edge(sql`min`)} = 'text', ifnull(${at(value, -margin)}, ''), -9e999)`;
  const highest = (value: Sql): Sql => {
    const bound = at(value, margin + (storage === "date" ? DAY : 0));
    return isNumber
      ? sql`iif(${edge(sql`max`)} in ('integer', 'real'), ifnull(${bound}, 9e999), x'')`
      : sql`ifnull(${bound} || '~', x'')`;
  };
  return (stored: Sql, test: Comparison, value: Sql) => {
    if (test === "eq") return sql`${stored} between ${lowest(value)} and ${highest(value)}`;
    return test.startsWith("gt") ? sql`${stored} >= ${lowest(value)}` : sql`${stored} <= ${highest(value)}`;
  };
}
