import type { Column, ValueField } from "../../../schema/model.ts";
import { sizeOfData, SpooledBytes, type FileValue } from "../../../schema/scalars/file.ts";
import { fromBase64, toBase64 } from "../../base/base64.ts";
import { uuidV7 } from "../../base/uuid.ts";

const HASH_DIGITS = 32;

/** A file as it is written. */
export type Upload = FileValue;

/** What a `File` field's two columns hold for an upload: its description, and its bytes. */
export function fileColumns(field: ValueField, upload: Upload | null): [Column, unknown][] {
  if (!upload) return [field.column, field.bytes!].map((column) => [column, null]);
  const { name, contentType, data } = upload;
  const bytes = data instanceof Uint8Array ? toBase64(data) : data;
  return [
    [field.column, { name, contentType, size: sizeOfData(data), hash: hashOf(data) }],
    [field.bytes!, bytes],
  ];
}

/** Tells one version of a file from the next. A browser has no digest that answers at once, so there it is random. */
function hashOf(data: Upload["data"]): string {
  if (data instanceof SpooledBytes) return data.sha256.slice(0, HASH_DIGITS);
  const native = (globalThis as { process?: NodeJS.Process }).process?.getBuiltinModule?.("node:crypto");
  if (!native) return uuidV7();
  const bytes = typeof data === "string" ? fromBase64(data) : data;
  return native.createHash("sha256").update(bytes).digest("hex").slice(0, HASH_DIGITS);
}
