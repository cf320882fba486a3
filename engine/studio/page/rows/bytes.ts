import { fromBase64, toBase64 } from "../../../base/base64.ts";
import type { Field } from "../api/model.ts";

// The studio holds a `Blob` in base64. Sudograph's API has lists of numbers, and would take base64 for plain text.

export function fromApi(field: Field, value: unknown): unknown {
  return isNumbers(field) && Array.isArray(value) ? toBase64(Uint8Array.from(value as number[])) : value;
}

export function forApi(field: Field, value: unknown): unknown {
  if (!isNumbers(field)) return value;
  if (Array.isArray(value)) return value.map((item) => forApi(field, item));
  return typeof value === "string" ? [...fromBase64(value)] : value;
}

function isNumbers(field: Field): boolean {
  return field.kind === "scalar" && field.asNumbers === true;
}
