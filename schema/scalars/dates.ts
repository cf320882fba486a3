import { invalidScalar } from "./scalar.ts";

const DAY = /^(\d{4})-(\d\d)-(\d\d)$/;
const TIME = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?$/;
const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.,]+) ?(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;
const IN_UTC = /^(\d{4}-\d\d-\d\d)[T ]((?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)(\.\d{3})?Z?$/;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export function parseLocalDate(value: unknown): string {
  if (typeof value !== "string" || !exists(value)) {
    throw invalidScalar(value, 'a day that exists, written as "2024-03-10"');
  }
  return value;
}

export function parseTime(value: unknown): string {
  const match = typeof value === "string" ? TIME.exec(value) : null;
  if (!match) throw invalidScalar(value, 'a time of day such as "13:45:00"');
  const [, hours, minutes, seconds = "00", fraction = ""] = match;
  const digits = fraction.slice(0, 6).replace(/0+$/, "");
  return `${hours}:${minutes}:${seconds}${digits && `.${digits}`}`;
}

/** Gives the instant in UTC, to the millisecond. That spelling sorts as text. */
export function parseDateTime(value: unknown): string {
  // Most values are in UTC already, and a large import spends much of its time here.
  const utc = typeof value === "string" ? IN_UTC.exec(value) : null;
  if (utc && exists(utc[1]!)) return `${utc[1]}T${utc[2]}${utc[3] ?? ".000"}Z`;

  const instant =
    value instanceof Date ? value.getTime() : typeof value === "string" ? instantOf(value) : NaN;
  const text = Number.isNaN(instant) ? "" : new Date(instant).toISOString();
  if (!/^\d{4}-/.test(text)) {
    throw invalidScalar(value, 'a date and time that exist, written as "2024-03-10T10:00:00Z"');
  }
  return text;
}

function instantOf(text: string): number {
  const [, day = "", time = "00:00", sign, offsetHours = 0, offsetMinutes = 0] = INSTANT.exec(text) ?? [];
  const clock = TIME.exec(time);
  if (!exists(day) || !clock) return NaN;

  const [, hours, minutes, seconds = 0, fraction = ""] = clock;
  const offset = (sign === "-" ? -1 : 1) * (Number(offsetHours) * 60 + Number(offsetMinutes));
  const wholeSeconds = (Number(hours) * 60 + Number(minutes) - offset) * 60 + Number(seconds);
  return Date.parse(day) + wholeSeconds * 1000 + Number(fraction.slice(0, 3).padEnd(3, "0"));
}

function exists(text: string): boolean {
  if (!DAY.test(text)) return false;
  const [year, month, day] = [Number(text.slice(0, 4)), Number(text.slice(5, 7)), Number(text.slice(8))];
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day >= 1 && day <= (MONTH_LENGTHS[month - 1] ?? 0) + Number(isLeap && month === 2);
}
