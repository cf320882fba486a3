import type { Storage } from "../../../schema/model.ts";
import { compareDecimals, toDecimal } from "../../base/decimal.ts";
import { builtInScalars } from "../../../schema/scalars/built-in.ts";

/** Text such as "007" or "+1" is left alone: as a number it would lose a part of itself. */
const PLAIN_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;
const BOOLEANS = new Map<unknown, boolean>([
  [0, false],
  ["0", false],
  ["false", false],
  [1, true],
  ["1", true],
  ["true", true],
]);

const unchanged = (value: unknown): unknown => value;

function toNumber(value: unknown): unknown {
  if (typeof value === "boolean") return Number(value);
  if (typeof value !== "string" || !PLAIN_NUMBER.test(value) || !Number.isFinite(Number(value))) return value;
  return compareDecimals(toDecimal(value), toDecimal(Number(value))) === 0 ? Number(value) : value;
}

function toDigits(value: unknown): unknown {
  if (typeof value === "string" && !PLAIN_NUMBER.test(value))
    throw new TypeError(`Expected a plain number, but got ${JSON.stringify(value.slice(0, 60))}.`);
  return typeof value === "boolean" ? Number(value) : value;
}

const CASTS: Record<Storage, (value: unknown) => unknown> = {
  text: (value) => (typeof value === "object" ? value : String(value)),
  integer: toNumber,
  real: toNumber,
  bigint: (value) =>
    typeof value === "string" ? String(toDigits(value)).replace(/\.0+$/, "") : toDigits(value),
  decimal: toDigits,
  boolean: (value) => BOOLEANS.get(value) ?? value,
  date: (value) => (typeof value === "string" ? value.replace(/T00:00:00\.000Z$/, "") : value),
  datetime: unchanged,
  time: unchanged,
  json: unchanged,
  blob: unchanged,
};

/** Respells a value for another storage where that loses nothing. What is left as it was, the scalar refuses. */
export function cast(value: unknown, storage: Storage): unknown {
  return CASTS[storage](value);
}

/** The same for a value that becomes a reference, where no scalar follows to refuse it. */
export function castKey(value: unknown, storage: Storage): unknown {
  const scalar = Object.values(builtInScalars).find((each) => each.storage === storage)!;
  return scalar.parse(cast(value, storage));
}
