import { isBytes, SpooledBytes } from "../../../../schema/scalars/file.ts";
import { fromBase64 } from "../../../base/base64.ts";

const HANDLE = "$upload";
/** Bytes that a hook has made leave the sandbox as base64, under this key. */
export const BYTES = "$bytes";

/** An upload may be larger than the sandbox, so its bytes stay outside, and a hook is given a handle to them. */
export class Uploads {
  readonly #held: (Uint8Array | SpooledBytes)[] = [];

  stringify(message: unknown): string {
    const held = this.#held;
    return JSON.stringify(message, function (this: Record<string, unknown>, key, value: unknown) {
      const original = this[key];
      if (isBytes(original)) return { [HANDLE]: held.push(original) - 1, length: original.length };
      return typeof value === "bigint" ? String(value) : value;
    });
  }

  /** Puts the bytes back in the place of each handle. With `read`, those that wait on disk are brought into memory. */
  restore<Value>(value: Value, read = false): Value {
    if (this.#held.length === 0 || typeof value !== "object" || value === null || value instanceof Uint8Array)
      return value;
    if (Array.isArray(value)) return value.map((item: unknown) => this.restore(item, read)) as Value;
    const bytes = this.#held[(value as Record<string, number>)[HANDLE]!];
    if (read && bytes instanceof SpooledBytes) return bytes.read() as Value;
    const entries = Object.entries(value).map(([name, inner]) => [name, this.restore(inner, read)]);
    return (bytes ?? Object.fromEntries(entries)) as Value;
  }
}

/** Parses what the guest has written. */
export function parseWithBytes(text: string): unknown {
  if (!text.includes(`{"${BYTES}":`)) return JSON.parse(text);
  return JSON.parse(text, (_key, value: Record<string, unknown> | null) => {
    const base64 = value?.[BYTES];
    return typeof base64 === "string" && Object.keys(value!).length === 1 ? fromBase64(base64) : value;
  });
}
