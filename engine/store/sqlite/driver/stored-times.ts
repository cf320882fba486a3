import { timeFormat, type TimeFormat } from "../../../../schema/scalars/stored-format.ts";
import { isNumberText, readAs, readIso, writeAs } from "../../adopt/times.ts";
import type { Driver } from "./driver.ts";

/** Goes before a format that was inferred. A number whose size shows another unit is then read in that unit. */
export const INFERRED = "~";

const COMPACT = /^[12]\d{3}(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{6})?$/;
const formats = new Map<string, TimeFormat>();

/** The format must be a sound one. */
export function formatOf(text: string): TimeFormat {
  if (!formats.has(text)) formats.set(text, timeFormat(text)!);
  return formats.get(text)!;
}

/** The format that a number's size shows. Near 1970, or between seconds and milliseconds, it shows none. */
export function formatBySize(text: string): string | undefined {
  const size = Math.abs(Number(text));
  if (COMPACT.test(text)) return text.length === 8 ? "yyyyMMdd" : "yyyyMMddHHmmss";
  // The years 1000 to 3000.
  if (Number(text) >= 2_086_302 && size <= 2_816_788) return "julian days";
  if (size > 1e11) return size > 1e17 ? "nanoseconds" : size > 1e14 ? "microseconds" : "milliseconds";
  return size >= 1e8 && size <= 1e10 ? "seconds" : undefined;
}

/** A stored value as an instant, or undefined if it is none. ISO 8601 is read under any format. */
export function readStored(text: string, format = `${INFERRED}seconds`): string | undefined {
  const inferred = format.startsWith(INFERRED);
  const own = formatOf(inferred ? format.slice(1) : format);
  if (!isNumberText(text))
    return (
      (own.kind === "pattern" && !isIso(format) ? readAs(own, text) : undefined) ??
      readIso(text) ??
      readAs(own, text)
    );
  if (own.kind === "count" && !inferred) return readAs(own, text);
  if (own.kind === "pattern")
    return readAs(own, text) ?? readAs(formatOf(formatBySize(text) ?? "seconds"), text);
  const shown = formatBySize(text);
  return readAs(shown ? formatOf(shown) : own, text);
}

export function isIso(format: string): boolean {
  return /^~?yyyy-MM-dd($|\[?[T ]HH:mm)/.test(format);
}

/** The functions that the statements on adopted columns call. */
export function defineTimeFunctions(driver: Driver): void {
  driver.define("sdlite_read_time", 2, true, (value, format) =>
    typeof value === "string" || typeof value === "number"
      ? (readStored(String(value), format as string) ?? null)
      : null,
  );
  // What a column holds some seconds after a day or an instant. Null where that is beyond the calendar.
  driver.define("sdlite_write_time", 3, true, (value, format, seconds) => {
    const time = Date.parse(String(value)) + Number(seconds) * 1000;
    const instant = Number.isNaN(time) ? "" : new Date(time).toISOString();
    return /^\d{4}-/.test(instant) ? writeAs(formatOf(format as string), instant) : null;
  });
}
