import type { DateOrder } from "./row-file.ts";

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const CLOCK =
  /(?:^|t|,? (?:at )?)(\d\d?)(?::(\d\d)(?::(\d\d)([.,]\d+)?)?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\.?)? ?(?:z|utc|gmt)? ?(?:([+-]\d\d|(?<=(?:utc|gmt) ?)[+-]\d):?(\d\d)?)?(?: \([a-z ]+\))?$/;
const NUMBERS = /^(\d{1,4})([-/.] ?)(\d\d?)\2(\d{1,4})\.?$/;
const POSITIONS: Record<DateOrder, readonly [year: number, month: number, day: number]> = {
  dmy: [2, 1, 0],
  mdy: [2, 0, 1],
  ymd: [0, 1, 2],
};

/** A date as it is written, before it is known which number is the day. */
export interface DateText {
  /** Empty for a time alone. */
  readonly parts: readonly string[];
  /** The orders that the parts can be in. */
  readonly orders: readonly DateOrder[];
  /** Whether the text itself says which is which, whatever the other dates of its column are like. */
  readonly plain: boolean;
  readonly dotted: boolean;
  /** In ISO 8601. Empty if the text has none. */
  readonly time: string;
  readonly offset: string;
}

export function dateText(written: string): DateText | undefined {
  const text = written.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").replace(WEEKDAY, "");
  const clock = CLOCK.exec(text);
  const [, hours, minutes = "00", seconds = "00", fraction = "", half, offsetHours, offsetMinutes = "00"] =
    clock ?? [];
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : hours;
  const time = clock ? `${String(hour).padStart(2, "0")}:${minutes}:${seconds}${fraction}` : "";
  const offset = offsetHours
    ? `${offsetHours[0]}${offsetHours.slice(1).padStart(2, "0")}:${offsetMinutes}`
    : "";
  const rest = { time, offset, dotted: false };

  const day = text.slice(0, clock?.index);
  const plain = day === "" ? [] : (yearFirst(day) ?? withMonthName(day));
  if (plain) return { ...rest, parts: plain, orders: ["ymd"], plain: true };

  const [, first, mark = "", second, third] = NUMBERS.exec(day) ?? [];
  if (!first) return undefined;
  const parts = [first, second!, third!];
  const orders = (Object.keys(POSITIONS) as DateOrder[]).filter((order) => {
    const [year, month, date] = POSITIONS[order].map((at) => parts[at]!) as [string, string, string];
    return (
      year.length % 2 === 0 &&
      month.length < 3 &&
      date.length < 3 &&
      Number(month) <= 12 &&
      Number(date) <= 31
    );
  });
  return { ...rest, parts, orders, plain: false, dotted: mark.startsWith(".") };
}

/** The year as it is written, the month and the day. */
export function dayParts({ parts }: DateText, order: DateOrder): [string, string, string] {
  const [year, month, day] = POSITIONS[order];
  return [parts[year]!, parts[month]!.padStart(2, "0"), parts[day]!.padStart(2, "0")];
}

function yearFirst(day: string): string[] | undefined {
  const match =
    /^(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?$/.exec(day) ?? /^([12]\d{3})(\d\d)(\d\d)$/.exec(day);
  return match?.slice(1);
}

function withMonthName(day: string): string[] | undefined {
  const words = day.replace(/(\d)(?:st|nd|rd|th)\b/, "$1").match(/\d+|[a-z]+/g) ?? [];
  const month = MONTHS.findIndex((name) => words.some((word) => word.length > 2 && name.startsWith(word)));
  const numbers = words.filter((word) => /^\d/.test(word));
  if (month < 0 || numbers.length !== 2 || words.filter((word) => word !== "of").length !== 3)
    return undefined;
  const [date, year] = numbers[0]!.length === 4 ? numbers.reverse() : numbers;
  return [year!, String(month + 1), date!];
}
