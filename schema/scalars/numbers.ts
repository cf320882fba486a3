import { invalidScalar } from "./scalar.ts";
import { digitsOf } from "./long-number.ts";

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;
const MAX_DECIMAL_LENGTH = 1000;

export function parseInt32(value: unknown): number {
  if (typeof value !== "number" || (value | 0) !== value) throw invalidScalar(value, "a 32-bit whole number");
  return value | 0;
}

export function parseFloat64(given: unknown): number {
  const digits = digitsOf(given);
  const value = digits === undefined ? given : Number(digits);
  if (typeof value !== "number" || !Number.isFinite(value)) throw invalidScalar(given, "a finite number");
  return value;
}

export function parseBigInt(given: unknown): string {
  const value = digitsOf(given) ?? given;
  const whole =
    Number.isSafeInteger(value) ||
    typeof value === "bigint" ||
    (typeof value === "string" && /^[+-]?\d{1,40}$/.test(value));
  const parsed = whole ? BigInt(value as number | string | bigint) : undefined;
  if (parsed === undefined || BigInt.asIntN(64, parsed) !== parsed) {
    throw invalidScalar(
      typeof value === "bigint" ? String(value) : value,
      "a 64-bit whole number, as a string if it is past 2^53",
    );
  }
  return String(parsed);
}

/** Gives plain digits with no exponent. Trailing zeros stay, as in "1.50", and do not affect comparison. */
export function parseDecimal(value: unknown): string {
  const text = typeof value === "number" ? String(value) : (digitsOf(value) ?? value);
  const match = typeof text === "string" && text.length <= MAX_DECIMAL_LENGTH ? DECIMAL.exec(text) : null;
  const [, sign, whole = "", fraction = "", exponent = "0"] = match ?? [];
  if (whole + fraction === "") throw invalidScalar(value, 'a decimal number such as "12.50"');

  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, "") || "0";
  const after = digits.slice(Math.max(0, point));
  return `${sign === "-" && /[1-9]/.test(digits) ? "-" : ""}${before}${after && `.${after}`}`;
}
