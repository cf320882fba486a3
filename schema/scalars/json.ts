import { isBytes, SpooledBytes } from "./file.ts";
import { digitsOf, isPrintedDouble } from "./long-number.ts";
import { abridged } from "./scalar.ts";

/** SQLite reads JSON 1,000 levels deep. The rest is for the lists and embedded objects that may hold a value. */
const MAX_DEPTH = 900;

/** A deeper value could be stored, and would then fail every query that reads its field. */
export function parseJson(value: unknown): unknown {
  return parseWithin(MAX_DEPTH, value);
}

function parseWithin(levels: number, value: unknown): unknown {
  if (value === Infinity || value === -Infinity) throw tooLong(String(value));
  if (typeof value !== "object" || value === null) return value;
  // An upload, given to a scalar of the schema's own.
  if (isBytes(value)) return value instanceof SpooledBytes ? value.read() : value;
  const digits = digitsOf(value);
  if (digits !== undefined) {
    if (isPrintedDouble(digits)) return Number(digits);
    throw tooLong(digits);
  }
  if (levels === 0) throw new TypeError(`JSON cannot be nested more than ${MAX_DEPTH} levels deep.`);

  let copy: object | undefined;
  // Naming each item of a long list by a string would take most of the time.
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const inner = (value as Record<string | number, unknown>)[key];
    const parsed = parseWithin(levels - 1, inner);
    if (Object.is(parsed, inner)) continue;
    copy ??= Array.isArray(value) ? [...(value as unknown[])] : { ...value };
    Object.defineProperty(copy, key, { value: parsed });
  }
  return copy ?? value;
}

function tooLong(digits: string): TypeError {
  return new TypeError(
    `The number ${abridged(digits)} would be rounded inside a JSON value. Send it as a string.`,
  );
}
