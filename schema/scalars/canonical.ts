import type { Storage } from "./storages.ts";

/**
 * Most scalars are parsed into the one spelling that each value has. These keep the spelling that they were given,
 * such as "7.50" or a UUID in capitals. Equality, keys, unique values, order, cursors and indexes all go by their
 * canonical form.
 */
export type Form = "decimal" | "uuid";

const CANONICAL: Record<Form, (spelling: string) => string> = {
  decimal: (digits) => (digits.includes(".") ? digits.replace(/\.?0*$/, "") : digits),
  uuid: (text) => text.toLowerCase(),
};

/** A scalar or a column. Its `form` is set where the storage does not tell it. */
interface Typed {
  readonly storage: Storage;
  readonly form?: Form | undefined;
}

/** Undefined where each value has one spelling. */
export function formOf({ storage, form }: Typed): Form | undefined {
  return storage === "decimal" ? "decimal" : form;
}

/** The same for all spellings of one value, which is given as the API spells it. */
export function canonical(value: unknown, of: Typed): unknown {
  const form = formOf(of);
  return form && typeof value === "string" ? CANONICAL[form](value) : value;
}

/** The form in which `ignoreCase` compares text, for all of Unicode. Each character folds by itself. */
export function foldCase(text: string): string {
  return text.toUpperCase().toLowerCase().replaceAll("ς", "σ");
}
