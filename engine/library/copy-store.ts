import { badInput } from "../base/engine-error.ts";
import { isPostgresUrl } from "../store/open-store.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { Connection } from "../store/sqlite/driver/connection.ts";
import { SqliteStore } from "../store/sqlite/driver/sqlite-store.ts";
import type { Store } from "../store/store.ts";

export async function snapshotOf({ store, options }: Runtime, member = "snapshot"): Promise<Uint8Array> {
  if (isPostgresUrl(options.db))
    throw badInput(
      `${member}() needs SQLite. Copy a PostgreSQL database with pg_dump or CREATE DATABASE … TEMPLATE.`,
    );
  return store.snapshot();
}

/** A copy in memory. Its tables are the parent's, so it needs no preparing, and keeps the dialect that plans hold. */
export async function copyStore(runtime: Runtime): Promise<Store> {
  const image = await snapshotOf(runtime, "fork");
  const driver = runtime.options.sandbox
    ? await (await import("../store/sqlite/driver/wasm-driver.ts")).openWasmDriver(image)
    : (await import("../store/sqlite/driver/native-driver.ts")).openNativeDriver(image);
  return new SqliteStore(new Connection(driver), runtime.store.dialect);
}
