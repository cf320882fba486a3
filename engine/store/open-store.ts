import type { Model } from "../../schema/model.ts";
import { badInput } from "../base/engine-error.ts";
import type { EngineOptions } from "../base/options.ts";
import type { Store } from "./store.ts";

export function isPostgresUrl(db: EngineOptions["db"]): db is `postgres${string}` {
  return typeof db === "string" && /^postgres(ql)?:\/\//.test(db);
}

/** Opens the database that the options name, ready for the model. Only the driver in use is loaded. */
export async function openStore(model: Model, options: EngineOptions): Promise<Store> {
  if (isPostgresUrl(options.db)) {
    if (options.sandbox)
      throw badInput("--sandbox runs SQLite in memory, so it cannot be used with PostgreSQL. Leave one out.");
    return (await import("./postgres/open.ts")).openPostgres(model, options);
  }
  if (options.replica?.length)
    throw badInput("--replica names a PostgreSQL standby, so --db must be a postgres:// URL.");
  if (options.sandbox) return (await import("./sqlite/open-wasm.ts")).openWasm(model, options);
  return (await import("./sqlite/open.ts")).openSqlite(model, options);
}
