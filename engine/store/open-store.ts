import type { Model } from "../../schema/model.ts";
import { badInput } from "../base/engine-error.ts";
import type { EngineOptions } from "../base/options.ts";
import type { Database } from "./database.ts";
import { postgresDatabase } from "./postgres/database.ts";
import { sqliteDatabase } from "./sqlite/database.ts";
import type { Store } from "./store.ts";

export { fitModel } from "./adopt/fit-model.ts";

export { isSqliteImage } from "./sqlite/driver/sqlite-image.ts";

export function isPostgresUrl(db: EngineOptions["db"]): db is `postgres${string}` {
  return typeof db === "string" && /^postgres(ql)?:\/\//.test(db);
}

/** The database that the options name. Its driver is loaded when it is first used. */
export function databaseOf(options: EngineOptions): Database {
  if (isPostgresUrl(options.db)) {
    if (options.sandbox)
      throw badInput("--sandbox runs SQLite in memory, so it cannot be used with PostgreSQL. Leave one out.");
    if (options.key) refuseKey();
    if ((options.poolSize ?? 2) < 2)
      throw badInput("--pool-size must be 2 or more: one to read, and one to write.");
    return { ...postgresDatabase(options.db, options), rekey: refuseKey };
  }
  if (options.replica?.length)
    throw badInput("--replica names a PostgreSQL standby, so --db must be a postgres:// URL.");
  if (options.poolSize !== undefined || options.listenUrl !== undefined)
    throw badInput("--pool-size and --listen-url are for PostgreSQL, so --db must be a postgres:// URL.");
  return sqliteDatabase(options);
}

export async function openStore(model: Model, options: EngineOptions): Promise<Store> {
  return databaseOf(options).open(model);
}

function refuseKey(): never {
  throw badInput(
    "A key encrypts an SQLite file. With PostgreSQL, leave it out and encrypt the server's disk.",
  );
}
