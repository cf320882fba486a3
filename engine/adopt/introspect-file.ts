import { existsSync } from "node:fs";
import { EngineError } from "../engine-error.ts";
import type { SchemaFile } from "../migrate/schema-files.ts";
import { usingFile } from "../migrate/sqlite-file.ts";
import { provenanceOf, recordedFiles } from "../migrate/sqlite/stored-record.ts";
import { printSchema } from "./print-schema.ts";
import { readCatalogue } from "./sqlite/read-catalogue.ts";

/**
 * The schema of an SQLite file: the one that it was built from, or else one printed from its tables. With `recover`,
 * SQLite may first undo a write that a crash left unfinished.
 */
export function introspectFile(path: string, recover = false): Promise<SchemaFile[]> {
  return usingFile(path, !(recover && existsSync(`${path}-journal`)), (connection) => {
    const stored = provenanceOf(connection);
    if (stored.kind === "recorded") return recordedFiles(stored);
    const catalogue = readCatalogue(connection);
    if (catalogue.length === 0)
      throw new EngineError("UNAVAILABLE", "The database has no tables, so it has no schema.");
    return [{ name: `${path} (as introspect prints it)`, body: printSchema(catalogue) }];
  });
}
