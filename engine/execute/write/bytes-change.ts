import type { ValueField } from "../../../schema/model.ts";
import { fromBase64, toBase64 } from "../../base/base64.ts";
import { isObject } from "../../base/is-object.ts";

/** The bytes in a `Blob`'s `{ replace }` or `{ append }`, and whether they are added. Undefined for any other value. */
export function bytesChange(
  { column }: ValueField,
  value: unknown,
): readonly [unknown, added: boolean] | undefined {
  if (column.storage !== "blob" || !isObject(value)) return undefined;
  if ("replace" in value) return [value.replace, false];
  return "append" in value ? [value.append ?? "", true] : undefined;
}

export function appended(current: unknown, more: unknown): string {
  const [first, second] = [fromBase64((current ?? "") as string), fromBase64(more as string)];
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return toBase64(both);
}
