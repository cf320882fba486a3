import { EngineError } from "../../../base/engine-error.ts";
import type { SchemaFile } from "../../migrate/schema-files.ts";
import { provenanceOf, recordedFiles } from "../migrate/stored-record.ts";
import type { Connection } from "../driver/connection.ts";
import { printSchema } from "../../adopt/print-schema.ts";
import { readCatalogue } from "./describe-tables.ts";

/** The schema that a database was built from, or else one printed from its tables. */
export function schemaOf(connection: Connection, path: string): SchemaFile[] {
  const stored = provenanceOf(connection);
  if (stored.kind === "recorded") return recordedFiles(stored);
  const catalogue = readCatalogue(connection);
  if (catalogue.length === 0)
    throw new EngineError("UNAVAILABLE", "The database has no tables, so it has no schema.");
  return [{ name: `${path} (as introspect prints it)`, body: printSchema(catalogue) }];
}
