import { fromBase64, toBase64 } from "../../base/base64.ts";
import { badInput } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";

/** The part of a `Blob`, or of each in a list, that `offset` and `limit` choose. */
export function sliceBytes(value: unknown, args: Entries, asList: boolean): unknown {
  if (Array.isArray(value)) return value.map((item) => sliceBytes(item, args, asList));
  if (typeof value !== "string") return null;
  const [offset, limit] = [(args.offset ?? 0) as number, (args.limit ?? Infinity) as number];
  if (offset < 0 || limit < 0) throw badInput("`offset` and `limit` cannot be negative.");
  const bytes = fromBase64(value).subarray(offset, offset + limit);
  return asList ? [...bytes] : toBase64(bytes);
}
