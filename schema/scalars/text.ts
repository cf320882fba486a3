import { invalidScalar } from "./scalar.ts";
import { digitsOf } from "./long-number.ts";

/** SQLite cuts text short at U+0000, and UTF-8 cannot hold a lone surrogate, so both are refused. */
export function parseText(value: unknown): string {
  if (typeof value !== "string") throw invalidScalar(value, "text");
  if (value.includes("\0")) throw new TypeError("Text cannot hold U+0000. Use a Blob for binary data.");
  if (!value.isWellFormed()) throw new TypeError("Text cannot hold a lone surrogate. Send whole characters.");
  return value;
}

export function parseId(value: unknown): string {
  const digits = digitsOf(value);
  if (digits !== undefined && /^-?\d+$/.test(digits)) return digits;
  return Number.isInteger(value) ? String(value) : parseText(value);
}

export function parseBase64(value: unknown): string {
  const expected = "base64 text";
  if (typeof value !== "string") throw invalidScalar(value, expected);
  const digits = value.replace(/\s+/g, "").replace(/={1,2}$/, "");
  if (/[^A-Za-z0-9+/]/.test(digits) || digits.length % 4 === 1) throw invalidScalar(value, expected);
  return digits.padEnd(Math.ceil(digits.length / 4) * 4, "=");
}
