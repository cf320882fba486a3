import type { Comparison } from "../../../plan/plan.ts";
import { identifier, literal, sql, type Sql } from "../../../sql/sql.ts";
import { instantFrom, writeAs } from "../../adopt/times.ts";
import type { ColumnCodec, ColumnFacts } from "./codec.ts";
import { formatOf, INFERRED, isIso } from "../driver/stored-times.ts";
import { instantIn } from "./read-time.ts";
import { leadsIndex } from "./tables.ts";
import type { TimeStorage } from "./time-shapes.ts";

const DAY = 86_400;
/** Patterns of digits alone that sort as their times do. */
const COMPACT = /^yyyyMMdd(HHmm(ss)?)?$/;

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
    strays:
      isFirm && (isIso(format) || parsed.kind === "count") ? (stored) => strays(stored, format) : undefined,
  };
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
  const leads = leadsIndex(table, actual.name);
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

/** Where an index holds the values that are no time of a format: nulls, and what sorts outside its years. */
function strays(stored: Sql, format: string): Sql {
  const outside = isIso(format) ? sql`${stored} < '0000-01' or ${stored} >= ':'` : sql`${stored} >= ''`;
  return sql`${stored} is null or ${outside}`;
}
