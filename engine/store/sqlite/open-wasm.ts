import type { Model } from "../../../schema/model.ts";
import { prepareSqlite } from "./prepare.ts";
import type { EngineOptions } from "../../base/options.ts";
import { Connection } from "./driver/connection.ts";
import type { Driver } from "./driver/driver.ts";
import { withFunctions } from "./driver/host-functions.ts";
import { translateSqliteError } from "./driver/sqlite-errors.ts";
import { SqliteStore } from "./driver/sqlite-store.ts";
import type { Store } from "../store.ts";
import { openWasmDriver } from "./driver/wasm-driver.ts";

/** Opens SQLite in WebAssembly, in memory, ready for the model. A file is only its starting state. */
export async function openWasm(model: Model, options: EngineOptions): Promise<Store> {
  let driver: Driver | undefined;
  try {
    driver = await openWasmDriver(await startingState(options));
    const connection = new Connection(withFunctions(driver, options.functions));
    return new SqliteStore(
      connection,
      await prepareSqlite(connection, model, { ...options, readOnly: false }),
    );
  } catch (error) {
    driver?.close();
    throw translateSqliteError(error);
  }
}

async function startingState({ db = ":memory:", key }: EngineOptions): Promise<Uint8Array | undefined> {
  if (typeof db !== "string") return db;
  return db === ":memory:" ? undefined : (await import("./driver/read-image.ts")).readImage(db, key);
}
