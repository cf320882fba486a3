import type { Model } from "../../../schema/model.ts";
import { EngineError, unavailable } from "../../base/engine-error.ts";
import type { SchemaFile } from "../database.ts";
import { recordOf } from "./record-model.ts";
import { FORMAT, type ModelRecord } from "./record.ts";

/** Starts the name of every table, index and trigger that is the engine's own business. */
export const OWN_PREFIX = "_sdlite";

/** What the table `_sdlite` holds, in a database that the engine made. Both texts are JSON. */
export interface StoredRecord {
  readonly kind: "recorded";
  readonly model: string;
  readonly schema: string;
}

/** Whose a database is: nobody's yet, another program's, or the engine's. */
export type Provenance = { readonly kind: "empty" } | { readonly kind: "adopted" } | StoredRecord;

/** The files lose their folders, so that a schema gives the same text from wherever it is opened. */
export function storedRecordOf(model: Model): StoredRecord {
  const files = model.sources.map(({ name, body }) => ({ name: name.replace(/^.*[\\/]/, ""), body }));
  return { kind: "recorded", model: JSON.stringify(recordOf(model)), schema: JSON.stringify(files) };
}

export function recordedModel({ model }: StoredRecord): ModelRecord {
  return orDamaged(() => {
    const record = JSON.parse(model) as ModelRecord;
    const isWhole = [record.tables, record.relations, record.embedded, record.enums].every(Array.isArray);
    return isWhole ? record : undefined;
  });
}

export function recordedFiles({ schema }: StoredRecord): SchemaFile[] {
  return orDamaged(() => (JSON.parse(schema) as SchemaFile[]).map(({ name, body }) => ({ name, body })));
}

export function checkFormat(format: unknown): void {
  if (!(Number(format) > FORMAT)) return;
  throw unavailable(
    `The database has format ${String(format)}, and this version of SDLite reads up to format ${FORMAT}. Nothing was changed. Use a newer version.`,
  );
}

/** Reads a part of the record. A part that is missing or cannot be read means that the record is damaged. */
export function orDamaged<T>(read: () => T | undefined): T {
  try {
    const result = read();
    if (result !== undefined) return result;
  } catch (error) {
    if (error instanceof EngineError) throw error;
  }
  throw unavailable(
    "The database's table _sdlite, which records its schema, is damaged. Nothing was changed. Restore a backup.",
  );
}
