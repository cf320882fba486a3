import type { Storage } from "../../../../schema/model.ts";
import { parseDateTime, parseLocalDate, parseTime } from "../../../../schema/scalars/dates.ts";
import { parseBigInt, parseDecimal, parseInt32 } from "../../../../schema/scalars/numbers.ts";
import { EnumValue } from "../api/call.ts";
import type { LeafField } from "../api/model.ts";

const PARSERS: Record<Storage, (text: string) => unknown> = {
  text: (text) => text,
  blob: (text) => text,
  integer: (text) => parseInt32(parseNumber(text)),
  real: parseNumber,
  bigint: (text) => parseBigInt(text.trim()),
  decimal: (text) => parseDecimal(text.trim()),
  boolean: (text) => text === "true",
  datetime: parseDateTime,
  date: parseLocalDate,
  // A time input leaves out seconds that are zero.
  time: (text) => parseTime(text.length === 5 ? `${text}:00` : text),
  json: parseJson,
};

/** The value that an input's text stands for. Throws an error whose message says what was expected. */
export function parseLeaf(field: LeafField, text: string): unknown {
  if (field.kind === "scalar") return PARSERS[field.storage](text);
  if (!field.values.includes(text)) throw new TypeError(`Expected one of ${field.values.join(", ")}.`);
  return new EnumValue(text);
}

/** A value as its input holds it. */
export function leafText(field: LeafField, value: unknown): string {
  if (field.kind === "scalar" && field.storage === "json") return JSON.stringify(value, null, 2);
  if (field.kind === "scalar" && field.storage === "datetime") return String(value).replace(/(\.000)?Z$/, "");
  return String(value);
}

function parseNumber(text: string): number {
  const number = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text) ? Number(text) : NaN;
  if (!Number.isFinite(number)) throw new TypeError("Expected a number, such as 12 or 3.5.");
  return number;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new TypeError('Expected JSON, such as {"a": 1} or "text in quotes".');
  }
}
