import type { Auth } from "../../plan/caller.ts";
import { fromBase64 } from "../../base/base64.ts";
import { giving, given } from "../../plan/bindings.ts";
import { begin } from "../../execute/execute.ts";
import { fitted, opened } from "../../plan/cursor.ts";
import { and, columnTerm, equals } from "../../plan/logic.ts";
import { firstOf, valuesOf } from "../../plan/outputs.ts";
import { allowed, visibleRows } from "../../plan/visible-rows.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { selectOutput } from "../../sql/select.ts";

const FILE_PATH = /^\/files\/(\w+)\/([^?]+)/;

export interface Download {
  readonly name: string;
  readonly contentType: string;
  readonly data: Uint8Array;
}

/** Whether a path has the form of a `File`'s `url`. */
export function isFilePath(path: string): boolean {
  return partsOf(path)[1].length > 0;
}

function partsOf(path: string): [fieldName: string, nodeId: unknown[]] {
  const [, fieldName = "", nodeId = ""] = FILE_PATH.exec(path) ?? [];
  return [fieldName, opened(nodeId.replace(/%(2B|2F|3D)/gi, decodeURIComponent)) ?? []];
}

/** The file behind a `File`'s `url`. One that the caller may not read is not there. */
export async function download(runtime: Runtime, path: string, auth: Auth): Promise<Download | undefined> {
  const [fieldName, [typeName, ...values]] = partsOf(path);
  const type = runtime.model.types.get(typeName as string);
  const field = type?.fields.get(fieldName);
  const key = type && fitted(values, type.key.columns.map(columnTerm));
  if (!key || field?.kind !== "value" || !field.bytes || !field.visible.result) return undefined;

  const execution = begin(runtime, auth);
  const columns = [field.column, field.bytes];
  const { plan } = await runtime.plans.obtain(execution, `file ${type.name} ${field.name}`, (planning) => {
    const filter = and([
      equals(type.key.columns, given),
      visibleRows(planning, type),
      allowed(planning, field, "READ", type),
    ]);
    return selectOutput(runtime.store.dialect, firstOf(type, filter, valuesOf(columns)));
  });
  const text = (await runtime.store.value(plan, giving(execution.bindings, key))) as string;
  const [file, data] = (JSON.parse(text) ?? []) as [Download | null, string | null];
  return file ? { name: file.name, contentType: file.contentType, data: fromBase64(data ?? "") } : undefined;
}
