import { isNumberText, readAs, writeAs } from "../../adopt/times.ts";
import type { Held } from "./held-values.ts";
import { formatBySize, formatOf } from "../driver/stored-times.ts";

const TEXT_TIME =
  /^(\d{4}-\d\d-\d\d)?(?:([T ]?)(\d\d:\d\d)(:\d\d)?(?:\.(\d+))?( ?(?:Z|[+-]\d\d(?::?\d\d)?)?(?: ?UTC)?))?$/;

export type TimeStorage = "datetime" | "date" | "time";

/** The formats that could have written a value, the likeliest first. Each has room for a fraction of a second. */
export function formatsOf({ kind, text }: Held, storage: TimeStorage): string[] {
  if (isNumberText(text)) {
    const format = formatBySize(text);
    return format ? [format === "seconds" && kind === "real" ? "fractional seconds" : format] : [];
  }
  const match = TEXT_TIME.exec(text);
  if (!match || text === "") return [];
  const [, day, separator = "", minutes, seconds, fraction, zone = ""] = match;
  if (!minutes) return [storage === "date" ? "yyyy-MM-dd" : "yyyy-MM-dd[ HH:mm:ss[.SSS]]"];

  const head = `${day && storage !== "time" ? "yyyy-MM-dd" : (day ?? "")}${separator}HH:mm`;
  const digits = "S".repeat(Math.min(fraction?.length ?? 0, 9));
  const tails = digits
    ? [`:ss.${digits}`, `:ss[.${digits}]`, ":ss[.S]"]
    : [seconds ? ":ss[.SSS]" : "[:ss[.SSS]]"];
  const offset = /[1-9]/.test(zone) && /^ ?[+-]\d\d:\d\d$/.test(zone);
  const utc = offset ? zone.replace(/[+-].*/, "XXX") : zone.replace("-", "+").replace(/\d/g, "0");
  return tails.map((tail) => head + tail + utc);
}

/** Whether a format would write a value just as it is held, but for its offset from UTC. */
export function reproduces(format: string, { text }: Held): boolean {
  const parsed = formatOf(format);
  if (parsed.kind === "count") {
    const unit = format.replace(/^fractional /, "");
    if (!isNumberText(text)) return false;
    // Sizes tell of counts since 1970 alone.
    if (format.includes("since")) return true;
    return (formatBySize(text) ?? unit) === unit && (parsed.fractional || !/\.\d*[1-9]/.test(text));
  }
  const inUtc = format.endsWith("XXX") ? text.replace(/(Z|[+-]\d\d:\d\d)$/, "+00:00") : text;
  const instant = readAs(parsed, inUtc);
  return instant !== undefined && writeAs(parsed, instant) === inUtc;
}

/** For `like`: each digit is a wildcard, but those of a midnight, of a zero fraction and of an offset. */
export function shapeOf(text: string): string {
  return text.replace(
    /(?<=[T ])00:00(?::00)?(?![:\d])|\.0+(?!\d)|(?<=:[\d.]+ ?)[+-]00:?(?:00)?|\d/g,
    (found) => (found.length > 1 ? found : "_"),
  );
}
