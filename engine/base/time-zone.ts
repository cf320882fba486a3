import { BoundedCache } from "./bounded-cache.ts";

const DAY = 86_400_000;
const MAX_ZONES = 50;
const MAX_DAYS = 50_000;

export interface TimeZone {
  /** Its name in the IANA database, or a fixed offset such as `+05:30`. */
  readonly name: string;
  /** How many milliseconds its clocks are ahead of UTC at an instant. */
  offsetAt(instant: number): number;
}

const zones = new BoundedCache<TimeZone>(MAX_ZONES);

/** Undefined where there is no such zone. */
export function timeZone(name: string): TimeZone | undefined {
  const known = zones.get(name);
  if (known) return known;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }

  function lookUp(instant: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /([+-])(\d+):(\d+)(?::(\d+))?$/.exec(format.format(instant)) ?? [];
    return (sign === "-" ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  }

  // Looking up is slow, and on most days the offset stays the same.
  const days = new Map<number, number>();
  function atStartOf(day: number): number {
    if (days.size > MAX_DAYS) days.clear();
    if (!days.has(day)) days.set(day, lookUp(day * DAY));
    return days.get(day)!;
  }
  function offsetAt(instant: number): number {
    const day = Math.floor(instant / DAY);
    return atStartOf(day) === atStartOf(day + 1) ? atStartOf(day) : lookUp(instant);
  }

  // A place keeps the name given, since Intl has old ones for some. "CET" and its like mean different things elsewhere.
  return zones.set(name, { name: name.includes("/") ? name : format.resolvedOptions().timeZone, offsetAt });
}

/** Text that names no zone gets a Z, since JavaScript would read it by this machine's clocks. */
export function inUtcByDefault(time: string): string {
  return /:\d\d(\.\d+)?$/.test(time) && !/[+-]\d\d:\d\d$/.test(time) ? `${time}Z` : time;
}
