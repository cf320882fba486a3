import { invalidScalar } from "./scalar.ts";
import { parseBase64, parseText } from "./text.ts";

export interface FileValue {
  readonly name: string;
  readonly contentType: string;
  /** The bytes, or their base64. */
  readonly data: Uint8Array | string;
}

export function parseFile(value: unknown): FileValue {
  const { name, contentType, data } = (value ?? {}) as Record<string, unknown>;
  if (typeof name !== "string" || (typeof data !== "string" && !(data instanceof Uint8Array))) {
    throw invalidScalar(
      data instanceof Uint8Array ? { name, contentType } : value,
      "an upload, or { name, contentType, data } with the data in base64",
    );
  }
  return {
    name: parseText(name),
    contentType: parseText(contentType || "application/octet-stream"),
    data: typeof data === "string" ? parseBase64(data) : data,
  };
}

/** In bytes. */
export function sizeOfData(data: FileValue["data"]): number {
  if (typeof data !== "string") return data.length;
  const padding = data.endsWith("==") ? 2 : Number(data.endsWith("="));
  return Math.floor(((data.length - padding) * 3) / 4);
}
