import { existsSync } from "node:fs";
import type { DatabaseKey } from "../../base/database-key.ts";
import { unavailable } from "../../base/engine-error.ts";
import { schemaOf } from "../adopt/schema-of.ts";
import type { Purpose, SchemaFile } from "../database.ts";
import { describeTables } from "./adopt/describe-tables.ts";
import { Connection } from "./driver/connection.ts";
import { readRecord } from "./migrate/stored-record.ts";

/**
 * What may be done to a file to read its schema. `write` lets SQLite first undo a write that a crash left
 * unfinished. `sandbox` loads no native code, and makes no file beside it.
 */
type Access = "read" | "write" | "sandbox";

export async function introspectFile(
  path: string,
  access: Access = "read",
  key?: DatabaseKey,
  purpose: Purpose = "print",
): Promise<SchemaFile[]> {
  if (access === "sandbox") return introspectImage(path, key, purpose);
  const { usingFile } = await import("./sqlite-file.ts");
  const recovers = access === "write" && existsSync(`${path}-journal`);
  return usingFile(path, { readOnly: !recovers, key }, (connection) => schemaIn(connection, path, purpose));
}

async function introspectImage(
  path: string,
  key: DatabaseKey | undefined,
  purpose: Purpose,
): Promise<SchemaFile[]> {
  const image = await (await import("./driver/read-image.ts")).readImage(path, key);
  if (!image) throw unavailable(`${path}: There is no such database. Check the path.`);
  const driver = await (await import("./driver/wasm-driver.ts")).openWasmDriver(image);
  try {
    return await schemaIn(new Connection(driver), path, purpose);
  } finally {
    driver.close();
  }
}

function schemaIn(connection: Connection, path: string, purpose: Purpose): Promise<SchemaFile[]> {
  return schemaOf(
    readRecord(connection),
    () => describeTables(connection, purpose),
    `${path} (as introspect prints it)`,
    purpose,
  );
}
