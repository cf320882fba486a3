import type { Model } from "../schema/model.ts";
import { badInput } from "./engine-error.ts";
import type { EngineOptions } from "./options.ts";
import type { Store } from "./store/store.ts";

export function isPostgresUrl(db: EngineOptions["db"]): db is `postgres${string}` {
  return typeof db === "string" && /^postgres(ql)?:\/\//.test(db);
}

/** Opens the database that the options name, ready for the model. Only the driver in use is loaded. */
export async function openStore(model: Model, options: EngineOptions): Promise<Store> {
  if (isPostgresUrl(options.db)) {
    if (options.sandbox)
      throw badInput("--sandbox runs SQLite in memory, so it cannot be used with PostgreSQL. Leave one out.");
    return (await import("./open-postgres.ts")).openPostgres(model, options);
  }
  if (options.replica?.length)
    throw badInput("--replica names a PostgreSQL standby, so --db must be a postgres:// URL.");
  if (options.sandbox) return (await import("./open-wasm.ts")).openWasm(model, options);
  return (await import("./open-sqlite.ts")).openSqlite(model, options);
}
