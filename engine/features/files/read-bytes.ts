import type { StoredType, ValueField } from "../../../schema/model.ts";
import { fromBase64 } from "../../base/base64.ts";
import type { StoredFile } from "../../base/file-signature.ts";
import { giving, NO_BINDINGS } from "../../plan/bindings.ts";
import { selectFilePart } from "../../sql/select-file-part.ts";
import type { Store } from "../../store/store.ts";

const MIN_PART = 512 * 1024;
/** SQLite reads a whole value to give a part of it, so the work would otherwise grow with the square of the size. */
const MAX_PARTS = 8;

export interface FilePlace {
  readonly type: StoredType;
  readonly field: ValueField;
  readonly key: readonly unknown[];
}

/** A file's bytes, a part at a time. No transaction stays open between parts, so it throws if the file has changed. */
export async function* readBytes(
  store: Store,
  { type, field, key }: FilePlace,
  file: StoredFile,
  [start, end]: readonly [number, number],
): AsyncIterable<Uint8Array> {
  const statement = selectFilePart(store.dialect, type, field);
  const partSize = Math.max(MIN_PART, Math.ceil(file.size / MAX_PARTS));
  for (let offset = start; offset < end; offset += partSize) {
    const length = Math.min(partSize, end - offset);
    const text = await store.value(statement, giving(NO_BINDINGS, [...key, offset + 1, length]));
    const [current, data] = JSON.parse((text as string | undefined) ?? "[]") as [StoredFile?, string?];
    const bytes = fromBase64(data ?? "");
    if (current?.hash !== file.hash || bytes.length !== length)
      throw new Error("The file was changed while it was being sent.");
    yield bytes;
  }
}
