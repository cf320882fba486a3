import type { StoredType, ValueField } from "../../../schema/model.ts";
import { fromBase64, toBase64 } from "../../base/base64.ts";
import { badInput } from "../../base/engine-error.ts";
import { isObject, type Entries } from "../../base/is-object.ts";

/** Turns each `{ ids: [a, b] }` into `{ id: a }, { id: b }`. */
export function withIdsApart(type: StoredType, inputs: readonly Entries[]): readonly Entries[] {
  const [key, ...others] = type.key.fields;
  if (key!.name !== "id" || others.length > 0) return inputs;
  return inputs.flatMap(({ id, ids }) => {
    if ((id ?? ids ?? null) === null)
      throw badInput(`Give the \`id\` of the ${type.name}, or several as \`ids\`.`);
    return [...(id === undefined || id === null ? [] : [id]), ...((ids ?? []) as unknown[])].map((each) => ({
      id: each,
    }));
  });
}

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
