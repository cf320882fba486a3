import type { Form } from "./canonical.ts";
import type { Storage } from "./storages.ts";
import { digitsOf } from "./long-number.ts";

export interface Scalar {
  readonly kind: "scalar";
  readonly name: string;
  readonly description: string;
  readonly storage: Storage;
  /** Set on text whose values have several spellings. */
  readonly form?: Form | undefined;
  /** Declared by the schema: any JSON value, or what its hook accepts. */
  readonly custom?: boolean;
  /** The built-in `File`. It accepts `{ name, contentType, data }`, with the data as bytes or in base64. */
  readonly file?: boolean;
  /** Gives the value as the API returns it, or throws a `TypeError` that says what was expected. */
  readonly parse: (value: unknown) => unknown;
}

/** The error for a value that a scalar does not accept. */
export function invalidScalar(value: unknown, expected: string): TypeError {
  const shown = digitsOf(value) ?? JSON.stringify(value) ?? String(value);
  return new TypeError(`Expected ${expected}, but got ${abridged(shown)}.`);
}

/** A value's text, short enough for a message. */
export function abridged(text: string): string {
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}
