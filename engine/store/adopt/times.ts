import type { Storage } from "../../../schema/model.ts";
import { escapeRegExp } from "../../../schema/regular-expressions.ts";
import { parseLocalDate } from "../../../schema/scalars/dates.ts";
import type { Count, Pattern, TimeFormat } from "../../../schema/scalars/stored-format.ts";
import { memoize } from "../../base/memoize.ts";

// An instant here is text in UTC with three, six or nine digits after the second, as few as it needs.

const ISO =
  /^(?:(\d{4}-\d\d-\d\d)(?:[T ]|$))?(?:(\d\d:\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:Z|([+-]\d\d):?(\d\d)?)?(?: ?UTC)?)?$/i;
const NUMBER = /^(-?\d+)(?:\.(\d+))?$/;
const CLOCK = /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d$/;
const SECOND = 1_000_000_000n;
/** The day of a time that has none. */
const FIRST_DAY = "1970-01-01";

/** Where each field of a pattern stands in an instant. */
const FIELDS: Readonly<Record<string, readonly [start: number, end: number]>> = {
  yyyy: [0, 4],
  MM: [5, 7],
  dd: [8, 10],
  HH: [11, 13],
  mm: [14, 16],
  ss: [17, 19],
};

export function isNumberText(text: string): boolean {
  return NUMBER.test(text);
}

/** From a day, a time of day or an instant, as the API spells it. */
export function instantFrom(storage: Storage, value: string): string {
  if (storage === "date") return `${value}T00:00:00.000Z`;
  return storage === "time" ? `${FIRST_DAY}T${value.includes(".") ? value : `${value}.000`}Z` : value;
}

/** ISO 8601 as programs write it: a day, a time or both, with any offset. */
export function readIso(text: string): string | undefined {
  const match = text === "" ? null : ISO.exec(text);
  if (!match) return undefined;
  const [, day = FIRST_DAY, clock = "00:00", seconds = "00", fraction = "", hours, minutes = "00"] = match;
  return instantOf(day, `${clock}:${seconds}`, fraction, hours && `${hours}:${minutes}`);
}

/** Undefined if the text is not in that format, or is no time of the years 0 to 9999. */
export function readAs(format: TimeFormat, text: string): string | undefined {
  if (format.kind === "count") return readCount(format, text);
  const found = expressionOf(format).exec(text)?.groups;
  if (!found) return undefined;
  const { yyyy, MM, dd, HH = "00", mm = "00", ss = "00", S = "", XXX } = found;
  return instantOf(yyyy ? `${yyyy}-${MM}-${dd}` : FIRST_DAY, `${HH}:${mm}:${ss}`, S, XXX);
}

/** What a column of that format holds for an instant. A whole count is rounded down. */
export function writeAs(format: TimeFormat, instant: string): string | number | bigint {
  if (format.kind === "pattern") return writePattern(format, instant);
  const { unit, epoch, fractional } = format;
  const nanos =
    BigInt(Date.parse(`${instant.slice(0, 19)}Z`)) * 1_000_000n + BigInt(fractionOf(instant)) - epoch;
  const rest = ((nanos % unit) + unit) % unit;
  const whole = (nanos - rest) / unit;
  return fractional && rest > 0n ? Number(whole) + Number(rest) / Number(unit) : whole;
}

function instantOf(day: string, clock: string, fraction: string, offset?: string): string | undefined {
  if (!isDay(day) || !CLOCK.test(clock)) return undefined;
  if (!offset || !/[1-9]/.test(offset)) return spelled(`${day}T${clock}`, fraction);
  return atSecond(Date.parse(`${day}T${clock}${offset}`) / 1000, fraction);
}

function isDay(day: string): boolean {
  try {
    return Boolean(parseLocalDate(day));
  } catch {
    return false;
  }
}

function atSecond(seconds: number, fraction: string): string | undefined {
  if (!(seconds >= -62_167_219_200 && seconds < 253_402_300_800)) return undefined;
  return spelled(new Date(seconds * 1000).toISOString().slice(0, 19), fraction);
}

function spelled(second: string, fraction: string): string {
  if (fraction.length <= 3) return `${second}.${fraction.padEnd(3, "0")}Z`;
  const digits = fraction.slice(0, 9).padEnd(9, "0");
  return `${second}.${digits.slice(0, digits.endsWith("000000") ? 3 : digits.endsWith("000") ? 6 : 9)}Z`;
}

/** Nine digits. */
function fractionOf(instant: string): string {
  return instant.slice(20, -1).padEnd(9, "0");
}

function readCount({ unit, epoch }: Count, text: string): string | undefined {
  const [, whole, fraction] = NUMBER.exec(text) ?? [];
  if (whole === undefined) return undefined;
  let nanos = BigInt(whole) * unit + epoch;
  if (fraction) {
    // A float holds a count of days to the millisecond, and one of seconds to the microsecond.
    const step = unit > SECOND ? 1e6 : 1e3;
    const part = BigInt(Math.round((Number(`0.${fraction}`) * Number(unit)) / step) * step);
    nanos += text.startsWith("-") ? -part : part;
  }
  const rest = ((nanos % SECOND) + SECOND) % SECOND;
  return atSecond(Number((nanos - rest) / SECOND), String(rest).padStart(9, "0"));
}

const expressionOf = memoize(({ tokens }: Pattern) => {
  const parts = tokens.map((token) => {
    if (Object.hasOwn(FIELDS, token)) return `(?<${token}>\\d{${token.length}})`;
    if (token.startsWith("S")) return "(?<S>\\d+)";
    if (token === "XXX") return "(?:Z|(?<XXX>[+-]\\d\\d:\\d\\d))";
    return token === "[" ? "(?:" : token === "]" ? ")?" : escapeRegExp(token);
  });
  return new RegExp(`^${parts.join("")}$`);
});

/** A part in brackets is left out where all its fields are zero. */
function writePattern({ tokens }: Pattern, instant: string): string {
  const open = [{ text: "", matters: false }];
  for (const token of tokens) {
    if (token === "[") {
      open.push({ text: "", matters: false });
      continue;
    }
    const field = fieldText(token, instant);
    const closed = token === "]" ? open.pop()! : undefined;
    const part = open.at(-1)!;
    if (closed) part.text += closed.matters ? closed.text : "";
    else part.text += field ?? (token === "XXX" ? "+00:00" : token);
    part.matters ||= closed?.matters ?? /[1-9]/.test(field ?? "");
  }
  return open[0]!.text;
}

/** `SSS` grows to six digits for a value that has them, and `S` is as many as the value has. */
function fieldText(token: string, instant: string): string | undefined {
  if (Object.hasOwn(FIELDS, token)) return instant.slice(...FIELDS[token]!);
  if (!token.startsWith("S")) return undefined;
  const digits = fractionOf(instant);
  if (token === "S") return digits.replace(/(?<=.)0+$/, "");
  return digits.slice(0, /[1-9]/.test(digits.slice(token.length, 6)) ? 6 : token.length);
}
