import { inUtcByDefault, timeZone } from "../../../base/time-zone.ts";
import type { Period } from "../../../plan/plan.ts";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

const FIRST_DAYS: Record<Exclude<Period, "HOUR">, (day: Date) => number> = {
  YEAR: (day) => day.setUTCMonth(0, 1),
  QUARTER: (day) => day.setUTCMonth(day.getUTCMonth() - (day.getUTCMonth() % 3), 1),
  MONTH: (day) => day.setUTCDate(1),
  WEEK: (day) => day.getTime() - ((day.getUTCDay() + 6) % 7) * DAY,
  DAY: (day) => day.getTime(),
};

/** The instant at which a period starts on a time zone's clocks, as PostgreSQL's `date_trunc` has it. */
export function localPeriod(text: string, period: Period, zoneName: string): string | null {
  // Text from another program may name no zone, which to SQLite means UTC.
  const instant = Date.parse(inUtcByDefault(text));
  if (Number.isNaN(instant)) return null;
  const { offsetAt } = timeZone(zoneName)!;
  const offset = offsetAt(instant);
  const clock = instant + offset;
  if (period === "HOUR") return new Date(Math.floor(clock / HOUR) * HOUR - offset).toISOString();

  // Where the clocks change at that midnight, it comes twice or never. The later reading is taken.
  const midnight = FIRST_DAYS[period](new Date(Math.floor(clock / DAY) * DAY));
  const [before, after] = [offsetAt(midnight - DAY), offsetAt(midnight + DAY)];
  return new Date(midnight - (offsetAt(midnight - after) === after ? after : before)).toISOString();
}
