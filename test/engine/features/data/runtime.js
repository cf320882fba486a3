import { Source } from "graphql";
import * as assert from "uvu/assert";
import { exportData } from "../../../../engine/features/data/export.ts";
import { importFiles } from "../../../../engine/features/data/import.ts";
import { EngineError } from "../../../../engine/base/engine-error.ts";
import { closeRuntime, openRuntime } from "../../../../engine/open-runtime.ts";
import { store } from "../../../support/engine.js";

/** Opens a schema on the store under test, for the length of one function. */
export async function withRuntime(schema, use, options = {}) {
  const db =
    store === "postgres" ? await (await import("../../../support/postgres.js")).newDatabase() : undefined;
  const { runtime } = await openRuntime([new Source(schema)], { db, sandbox: store === "wasm", ...options });
  try {
    return await use(runtime);
  } finally {
    await closeRuntime(runtime);
  }
}

export function fileOf(name, content) {
  return { name, open: () => [Buffer.from(content)] };
}

export function importTexts(runtime, texts, options = {}) {
  const files = Object.entries(texts).map(([name, content]) => fileOf(name, content));
  return importFiles(runtime, files, options);
}

export async function exportText(runtime, format = "json", type) {
  let text = "";
  await exportData(runtime, { format, type: runtime.model.types.get(type) }, (part) => void (text += part));
  return text;
}

export async function dump(runtime) {
  return JSON.parse(await exportText(runtime));
}

/** The message of the error, fit to show, with which a promise is rejected. */
export async function refusalOf(promise) {
  const error = await promise.then(
    () => assert.unreachable("It was accepted."),
    (cause) => cause,
  );
  if (!(error instanceof EngineError)) throw error;
  return error.message;
}
