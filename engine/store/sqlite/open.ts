import type { Model } from "../../../schema/model.ts";
import { fileAccess } from "./file-access.ts";
import { SqliteMigrator } from "./migrate/migrator.ts";
import { prepareSqlite } from "./prepare.ts";
import { withOpenFile } from "./sqlite-file.ts";
import type { EngineOptions } from "../../base/options.ts";
import { sql } from "../../sql/sql.ts";
import { Connection } from "./driver/connection.ts";
import { withFunctions } from "./driver/host-functions.ts";
import { openNativeDriver } from "./driver/native-driver.ts";
import { translateSqliteError } from "./driver/sqlite-errors.ts";
import { SqliteStore } from "./driver/sqlite-store.ts";
import type { Store } from "../store.ts";

/** Opens a native SQLite database, ready for the model. */
export async function openSqlite(model: Model, options: EngineOptions): Promise<Store> {
  const { db = ":memory:", durability = "full", readOnly = false, functions, key } = options;
  if (typeof db !== "string" || db === ":memory:") return openInMemory(model, db, options);

  return withOpenFile(db, { readOnly, key }, async ({ connection, copied }) => {
    withFunctions(connection.driver, functions);
    connection.exec(
      durability === "full" ? sql`pragma synchronous = full` : sql`pragma synchronous = normal`,
    );
    const dialect = await prepareSqlite(connection, model, { readOnly });
    // From here on, the queue waits for locks without blocking the process.
    connection.exec(sql`pragma busy_timeout = 0`);
    // In kilobytes. It fills only as pages are read, so a small database never takes that much.
    connection.exec(sql`pragma cache_size = -49152`);
    // In pages. With SQLite's 1,000, one bulk write to two indexes fills the log, and each page is then written twice.
    if (dialect.own) connection.exec(sql`pragma wal_autocheckpoint = 8000`);
    if (copied) return new SqliteStore(connection, dialect);
    const file = fileAccess(db, connection, { readOnly, key }, Object.keys(functions ?? {}));
    return new SqliteStore(connection, dialect, {
      ...file,
      openReader: () => withFunctions(file.openReader(), functions),
    });
  });
}

/** Throws a `SchemaError` for each `sql:` expression that SQLite would refuse. It touches no file. */
export async function checkSql(model: Model): Promise<void> {
  const connection = new Connection(openNativeDriver(":memory:"));
  try {
    await new SqliteMigrator(connection).checkExpressions(model);
  } finally {
    connection.driver.close();
  }
}

async function openInMemory(
  model: Model,
  source: string | Uint8Array,
  { functions, key }: EngineOptions,
): Promise<Store> {
  let connection: Connection | undefined;
  try {
    connection = new Connection(withFunctions(openNativeDriver(source, { key }), functions));
    return new SqliteStore(connection, await prepareSqlite(connection, model, {}));
  } catch (error) {
    connection?.driver.close();
    throw translateSqliteError(error);
  }
}
