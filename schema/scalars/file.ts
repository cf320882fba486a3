import { invalidScalar } from "./scalar.ts";
import { parseBase64, parseText } from "./text.ts";

/** An upload's bytes, which wait on disk until the statement that stores them is run. */
export class SpooledBytes {
  readonly length: number;
  /** In hexadecimal. */
  readonly sha256: string;
  /** Gives a new copy each time, until the request has been answered. */
  readonly read: () => Uint8Array;

  constructor(length: number, sha256: string, read: () => Uint8Array) {
    this.length = length;
    this.sha256 = sha256;
    this.read = read;
  }
}

export interface FileValue {
  readonly name: string;
  readonly contentType: string;
  /** The bytes, or their base64. */
  readonly data: Uint8Array | SpooledBytes | string;
}

export function parseFile(value: unknown): FileValue {
  const { name, contentType, data } = (value ?? {}) as Record<string, unknown>;
  if (typeof name !== "string" || (typeof data !== "string" && !isBytes(data))) {
    throw invalidScalar(
      isBytes(data) ? { name, contentType } : value,
      "an upload, or { name, contentType, data } with the data in base64",
    );
  }
  return {
    name: parseText(name),
    contentType: parseText(contentType || "application/octet-stream"),
    data: typeof data === "string" ? parseBase64(data) : data,
  };
}

export function isBytes(value: unknown): value is Uint8Array | SpooledBytes {
  return value instanceof Uint8Array || value instanceof SpooledBytes;
}

/** In bytes. */
export function sizeOfData(data: FileValue["data"]): number {
  if (typeof data !== "string") return data.length;
  const padding = data.endsWith("==") ? 2 : Number(data.endsWith("="));
  return Math.floor(((data.length - padding) * 3) / 4);
}
