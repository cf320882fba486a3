import type { Awaitable } from "../../base/awaitable.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { SchemaFile } from "../database.ts";
import { recordedFiles, type Provenance } from "../migrate/stored-record.ts";
import type { DescribedTable } from "./catalog.ts";
import { printSchema } from "./print-schema.ts";

/** The schema that a database was built from, or else one printed from its tables, as a file called `name`. */
export async function schemaOf(
  stored: Provenance,
  describeTables: () => Awaitable<readonly DescribedTable[]>,
  name: string,
): Promise<SchemaFile[]> {
  if (stored.kind === "recorded") return recordedFiles(stored);
  const tables = await describeTables();
  if (tables.length === 0)
    throw new EngineError("UNAVAILABLE", "The database has no tables, so it has no schema.");
  return [{ name, body: printSchema(tables) }];
}
