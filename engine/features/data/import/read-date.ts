import { badInput } from "../../../base/engine-error.ts";
import { Unsettled } from "./conventions.ts";
import { dateText, dayParts, type DateText } from "./date-text.ts";
import type { Reading } from "./reading.ts";
import type { DateOrder } from "./row-file.ts";

const ISO_DAY = /^\d{4}-\d\d-\d\d$/;
const ISO_INSTANT = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?)?$/;
const ORDERS: Record<DateOrder, string> = { dmy: "day", mdy: "month", ymd: "year" };

/** Reads the cells of a column of `LocalDate` or `DateTime`, into ISO 8601. */
export function dateReader(reading: Reading): (text: string) => string {
  const { field, options, conventions } = reading;
  const dayOnly = field.storage === "date";
  conventions.of(field).order ??= options.dateOrder;

  return (text) => {
    if ((dayOnly ? ISO_DAY : ISO_INSTANT).test(text)) return text;
    const date = text.length < 100 ? dateText(text) : undefined;
    if (!date || date.parts.length === 0 || date.orders.length === 0) throw notADate(text);
    const [year, month, day] = dayParts(date, date.plain ? "ymd" : orderOf(date, reading));
    const iso = `${fullYear(year, options.firstYear)}-${month}-${day}`;
    if (!dayOnly) return date.time ? `${iso}T${date.time}${date.offset}` : iso;
    if (/[1-9]/.test(date.time))
      throw badInput("Expected a day with no time. Remove the time, or make the field a DateTime.");
    return iso;
  };
}

export function readTime(text: string): string {
  const date = text.length < 100 ? dateText(text) : undefined;
  if (!date?.time || date.parts.length > 0 || date.offset)
    throw badInput("Expected a time of day, such as 13:45.");
  return date.time;
}

function orderOf(date: DateText, { field, conventions }: Reading): DateOrder {
  const column = conventions.of(field);
  const { orders } = date;
  if (orders.length === 1) column.order ??= orders[0];
  if (column.order) {
    if (orders.includes(column.order)) return column.order;
    throw badInput(
      `Expected the ${ORDERS[column.order]} first. Write the column's dates alike, or check --date-order.`,
    );
  }

  if (new Set(orders.map((order) => dayParts(date, order).join())).size === 1) return orders[0]!;
  if (!conventions.surveyed) throw new Unsettled(field);
  // Wherever dates are written with dots, the day comes before the month.
  if (date.dotted && orders.includes("dmy")) return "dmy";
  const flags = orders.map((order) => `--date-order ${order}`).join(" or ");
  throw badInput(`No date in this column shows which number is the day. Use ${flags}.`);
}

function fullYear(year: string, firstYear: number | undefined): string {
  if (year.length !== 2) return year;
  if (firstYear === undefined)
    throw badInput("The year has no century. Use --first-year, as in --first-year 1950 for 1950 to 2049.");
  return String(firstYear + ((Number(year) + 100 - (firstYear % 100)) % 100)).padStart(4, "0");
}

function notADate(text: string): Error {
  const advice = /^\d+([.,]\d+)?$/.test(text)
    ? " A serial number or a timestamp has no fixed start: format the column as dates, and save again."
    : "";
  return badInput(`Expected a date, such as 2024-03-25.${advice}`);
}
