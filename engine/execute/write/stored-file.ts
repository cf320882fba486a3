import type { Column, ValueField } from "../../../schema/model.ts";
import { toBase64 } from "../../base/base64.ts";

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
  const size = typeof data === "string" ? Math.floor((data.replace(/=+$/, "").length * 3) / 4) : data.length;
  return [
    [field.column, { name, contentType, size }],
    [field.bytes!, typeof data === "string" ? data : toBase64(data)],
  ];
}
