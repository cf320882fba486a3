import type { Model } from "../../../schema/model.ts";
import { prepareSqlite } from "./prepare.ts";
import type { EngineOptions } from "../../base/options.ts";
import { badInput } from "../../base/engine-error.ts";
import { opfsName } from "../../base/opfs-name.ts";
import { Connection } from "./driver/connection.ts";
import type { Driver } from "./driver/driver.ts";
import { withFunctions } from "./driver/host-functions.ts";
import { translateSqliteError } from "./driver/sqlite-errors.ts";
import { SqliteStore } from "./driver/sqlite-store.ts";
import type { Store } from "../store.ts";
import { openWasmDriver } from "./driver/wasm-driver.ts";
import { loadWasmSqlite } from "./driver/wasm-sqlite.ts";

/** Opens SQLite in WebAssembly, ready for the model: in a browser's storage, or else in memory, where a file is only its starting state. */
export async function openWasm(model: Model, options: EngineOptions): Promise<Store> {
  let driver: Driver | undefined;
  const name = opfsName(options.db);
  try {
    driver = await (name ? openStored(name, options) : openWasmDriver(await startingState(options)));
    const connection = new Connection(withFunctions(driver, options.functions));
    return new SqliteStore(
      connection,
      await prepareSqlite(connection, model, {
        ...options,
        readOnly: name !== undefined && options.readOnly,
      }),
    );
  } catch (error) {
    driver?.close();
    throw translateSqliteError(error);
  }
}

async function openStored(name: string, { key, durability }: EngineOptions): Promise<Driver> {
  if (key) throw badInput('An "opfs:" database cannot be encrypted. Leave out the key.');
  const [{ openOpfsFiles }, { mount }, sqlite] = await Promise.all([
    import("./driver/opfs-files.ts"),
    import("./driver/opfs-vfs.ts"),
    loadWasmSqlite(),
  ]);
  const driver = await openWasmDriver(undefined, mount(sqlite, await openOpfsFiles(name)));
  try {
    driver.exec(
      `pragma temp_store = memory; pragma synchronous = ${durability === "relaxed" ? "normal" : "full"}`,
    );
    return driver;
  } catch (error) {
    driver.close();
    throw error;
  }
}

async function startingState({ db = ":memory:", key }: EngineOptions): Promise<Uint8Array | undefined> {
  if (typeof db !== "string") return db;
  return db === ":memory:" ? undefined : (await import("./driver/read-image.ts")).readImage(db, key);
}
