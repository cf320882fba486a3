import type { Model } from "../schema/model.ts";
import { prepareSqlite } from "./migrate/prepare-sqlite.ts";
import type { EngineOptions } from "./options.ts";
import { Connection } from "./store/connection.ts";
import type { Driver } from "./store/driver.ts";
import { translateSqliteError } from "./store/sqlite-errors.ts";
import { SqliteStore } from "./store/sqlite-store.ts";
import type { Store } from "./store/store.ts";
import { openWasmDriver } from "./store/wasm-driver.ts";

/** Opens SQLite in WebAssembly, in memory, ready for the model. A file is only its starting state. */
export async function openWasm(model: Model, options: EngineOptions): Promise<Store> {
  let driver: Driver | undefined;
  try {
    driver = await openWasmDriver(await startingState(options));
    const connection = new Connection(driver);
    return new SqliteStore(connection, prepareSqlite(connection, model, { ...options, readOnly: false }));
  } catch (error) {
    driver?.close();
    throw translateSqliteError(error);
  }
}

async function startingState({ db = ":memory:" }: EngineOptions): Promise<Uint8Array | undefined> {
  if (typeof db !== "string") return db;
  return db === ":memory:" ? undefined : (await import("./store/read-image.ts")).readImage(db);
}
