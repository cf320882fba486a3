import type { Model } from "../schema/model.ts";
import { prepareSqlite } from "./migrate/prepare-sqlite.ts";
import type { EngineOptions } from "./options.ts";
import { sql } from "./sql/sql.ts";
import { Connection } from "./store/connection.ts";
import { openNativeDriver } from "./store/native-driver.ts";
import { translateSqliteError } from "./store/sqlite-errors.ts";
import { SqliteStore } from "./store/sqlite-store.ts";
import type { Store } from "./store/store.ts";

/** Opens a native SQLite database, ready for the model. */
export async function openSqlite(model: Model, options: EngineOptions): Promise<Store> {
  const { db = ":memory:", durability = "full" } = options;
  const file = typeof db === "string" && db !== ":memory:" ? db : undefined;
  const readOnly = Boolean(file && options.readOnly);

  let writer: Connection | undefined;
  try {
    writer = new Connection(openNativeDriver(db, { readOnly }));
    writer.exec(durability === "full" ? sql`pragma synchronous = full` : sql`pragma synchronous = normal`);
    const dialect = prepareSqlite(writer, model, { ...options, readOnly });
    // From here on, the queue waits for locks without blocking the process.
    writer.exec(sql`pragma busy_timeout = 0`);
    if (!file) return new SqliteStore(writer, dialect);
    return new SqliteStore(writer, dialect, {
      openReader: () => openNativeDriver(file, { readOnly: true }),
      gather: () => new Promise((resolve) => setImmediate(resolve)),
    });
  } catch (error) {
    writer?.driver.close();
    throw translateSqliteError(error);
  }
}
