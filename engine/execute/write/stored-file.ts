import type { Column, ValueField } from "../../../schema/model.ts";
import { sizeOfData } from "../../../schema/scalars/file.ts";
import { toBase64 } from "../../base/base64.ts";
import { uuidV7 } from "../../base/uuid.ts";

/** A file as it is written. */
export interface Upload {
  readonly name: string;
  readonly contentType: string;
  /** The bytes, or those in base64. */
  readonly data: Uint8Array | string;
}

/** What a `File` field's two columns hold for an upload: its description, and its bytes. */
export function fileColumns(field: ValueField, upload: Upload | null): [Column, unknown][] {
  if (!upload) return [field.column, field.bytes!].map((column) => [column, null]);
  const { name, contentType, data } = upload;
  const base64 = typeof data === "string" ? data : toBase64(data);
  return [
    [field.column, { name, contentType, size: sizeOfData(data), hash: hashOf(base64) }],
    [field.bytes!, base64],
  ];
}

/** Tells one version of a file from the next. A browser has no digest that answers at once, so there it is random. */
function hashOf(base64: string): string {
  const native = (globalThis as { process?: NodeJS.Process }).process?.getBuiltinModule?.("node:crypto");
  return native?.createHash("sha256").update(base64, "latin1").digest("hex").slice(0, 32) ?? uuidV7();
}
