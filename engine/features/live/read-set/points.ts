import type { Storage } from "../../../../schema/model.ts";

/**
 * What stands for a value in the index. Values that the database finds equal have the same point, and a greater
 * value never has a lesser point. Different values may share one, which costs only a needless run.
 */
export type Point = string | number;

/** Each gives undefined for a value that it cannot place, which may then be anywhere. */
export interface Scale {
  /** For tests of equality, with or without `ignoreCase`. */
  readonly identify: (value: unknown) => Point | undefined;
  /** For ranges. */
  readonly rank: (value: unknown) => Point | undefined;
}

const PLAIN_ASCII = /^[ -~]*$/;
const MARKS_AND_SURROGATES = /[\p{M}\p{Cs}\ufffd]/gu;
/** JavaScript orders these differently from UTF-8. */
const OUT_OF_ORDER = /[\ud800-\uffff]/;

/** Coarser than any database's folding of case. */
function folded(value: unknown): string | undefined {
  if (typeof value !== "string") return undefined;
  if (PLAIN_ASCII.test(value)) return value.toLowerCase();
  const decomposed = value.toLowerCase().toUpperCase().normalize("NFKD");
  return decomposed.replace(MARKS_AND_SURROGATES, "").toLowerCase();
}

function inByteOrder(value: unknown): string | undefined {
  return typeof value === "string" && !OUT_OF_ORDER.test(value) ? value : undefined;
}

/** The nearest double, so 7.5 and "7.50" are one point. */
function asNumber(value: unknown): number | undefined {
  const number = Number(value);
  return Number.isFinite(number) ? number : undefined;
}

/** The databases spell fractions of a second differently. */
const toTheSecond = (value: unknown): string | undefined => inByteOrder(value)?.slice(0, "00:00:00".length);

const both = (place: Scale["rank"]): Scale => ({ identify: place, rank: place });

/** Undefined where values are not compared: a test of one may hold for any row. */
export const SCALES: Record<Storage, Scale | undefined> = {
  text: { identify: folded, rank: inByteOrder },
  integer: both(asNumber),
  bigint: both(asNumber),
  real: both(asNumber),
  decimal: both(asNumber),
  boolean: both(asNumber),
  datetime: both(inByteOrder),
  date: both(inByteOrder),
  time: both(toTheSecond),
  json: undefined,
  blob: undefined,
};
