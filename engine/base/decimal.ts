import { parseDecimal } from "../../schema/scalars/numbers.ts";

const AVERAGE_DIGITS = 16;

/** `units` divided by ten to the power of `scale`. */
export interface Decimal {
  readonly units: bigint;
  readonly scale: number;
}

export const ZERO: Decimal = { units: 0n, scale: 0 };

export function toDecimal(value: unknown): Decimal {
  const [whole, fraction = ""] = parseDecimal(typeof value === "bigint" ? String(value) : value).split(".");
  return { units: BigInt(whole + fraction), scale: fraction.length };
}

export function printDecimal({ units, scale }: Decimal): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${units < 0n ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`;
}

export function addDecimals(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  return { units: unitsAt(a, scale) + unitsAt(b, scale), scale };
}

export function subtractDecimals(a: Decimal, b: Decimal): Decimal {
  return addDecimals(a, { units: -b.units, scale: b.scale });
}

export function multiplyDecimals(a: Decimal, b: Decimal): Decimal {
  return { units: a.units * b.units, scale: a.scale + b.scale };
}

/** Rounds half away from zero, to so many decimal places. */
export function roundDecimal(value: Decimal, places: number): Decimal {
  if (value.scale <= places) return { units: unitsAt(value, places), scale: places };
  const doubled = (value.units * 2n) / 10n ** BigInt(value.scale - places);
  return { units: (doubled + (doubled < 0n ? -1n : 1n)) / 2n, scale: places };
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  const { units } = subtractDecimals(a, b);
  return units < 0n ? -1 : Number(units > 0n);
}

/** Rounds half away from zero at the 16th decimal place, or the sum's own last, and drops trailing zeros. */
export function averageDecimal(sum: Decimal, count: number): Decimal {
  let scale = Math.max(sum.scale, AVERAGE_DIGITS);
  const doubled = (unitsAt(sum, scale) * 2n) / BigInt(count);
  let units = (doubled + (doubled < 0n ? -1n : 1n)) / 2n;
  for (; scale > 0 && units % 10n === 0n; scale--) units /= 10n;
  return { units, scale };
}

/** Text that sorts as the number does, and is the same for equal numbers. */
export function decimalOrder(value: unknown): string {
  const text = parseDecimal(typeof value === "bigint" ? String(value) : value);
  const [whole = "", fraction = ""] = text.replace("-", "").split(".");
  const magnitude = String(whole.length).padStart(4, "0") + whole + fraction.replace(/0+$/, "");
  if (!text.startsWith("-")) return `p${magnitude}`;
  return `n${magnitude.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`;
}

function unitsAt({ units, scale }: Decimal, wanted: number): bigint {
  return units * 10n ** BigInt(wanted - scale);
}
