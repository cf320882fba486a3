import type { Auth } from "../../plan/caller.ts";
import { isSigned, type StoredFile } from "../../base/file-signature.ts";
import { giving, given } from "../../plan/bindings.ts";
import { begin } from "../../execute/execute.ts";
import { fitted, opened } from "../../plan/cursor.ts";
import { and, columnTerm, equals } from "../../plan/logic.ts";
import { firstOf, valueOf } from "../../plan/outputs.ts";
import { allowed, visibleRows } from "../../plan/visible-rows.ts";
import type { Execution } from "../../execute/context/execution.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { selectOutput } from "../../sql/select.ts";
import { readBytes } from "./read-bytes.ts";

const FILE_PATH = /^\/files\/(\w+)\/([^?]+)/;

export interface Download extends StoredFile {
  read(start: number, end: number): AsyncIterable<Uint8Array>;
}

/** Whether a path has the form of a `File`'s `url`. */
export function isFilePath(path: string): boolean {
  return partsOf(path)[1].length > 0;
}

/** The file behind a `File`'s `url`. One that the caller may not read is not there. */
export function download(runtime: Runtime, path: string, auth: Auth): Promise<Download | undefined> {
  return find(begin(runtime, auth), path);
}

/** The file behind a `signedUrl`. The rules were judged when it was signed. */
export async function signedDownload(
  runtime: Runtime,
  path: string,
  expires: number,
  signature: string,
): Promise<Download | undefined> {
  const file = await find(begin(runtime, null, true), path);
  return file && (await isSigned(runtime.options, unescaped(path), file, expires, signature))
    ? file
    : undefined;
}

async function find(execution: Execution, path: string): Promise<Download | undefined> {
  const { runtime, caller, bindings } = execution;
  const [fieldName, [typeName, ...values]] = partsOf(path);
  const type = runtime.model.types.get(typeName as string);
  const field = type?.fields.get(fieldName);
  const key = type && fitted(values, type.key.columns.map(columnTerm));
  if (!key || field?.kind !== "value" || !field.bytes || !(field.visible.result || caller.system))
    return undefined;

  const { plan } = await runtime.plans.obtain(execution, `file ${type.name} ${field.name}`, (planning) => {
    const filter = and([
      equals(type.key.columns, given),
      visibleRows(planning, type),
      allowed(planning, field, "READ", type),
    ]);
    return selectOutput(runtime.store.dialect, firstOf(type, filter, valueOf(field.column)));
  });
  const file = JSON.parse(
    (await runtime.store.value(plan, giving(bindings, key))) as string,
  ) as StoredFile | null;
  if (!file) return undefined;
  return { ...file, read: (...range) => readBytes(runtime.store, { type, field, key }, file, range) };
}

function partsOf(path: string): [fieldName: string, nodeId: unknown[]] {
  const [, fieldName = "", nodeId = ""] = FILE_PATH.exec(unescaped(path)) ?? [];
  return [fieldName, opened(nodeId) ?? []];
}

/** Some clients escape the signs of base64. */
function unescaped(path: string): string {
  return path.replace(/%(2B|2F|3D)/gi, decodeURIComponent);
}
