import { badInput } from "../../base/engine-error.ts";
import type { EngineOptions } from "../../base/options.ts";
import type { Database } from "../database.ts";

/** The driver is loaded on first use, so that a program on SQLite never pays for it. */
export function postgresDatabase(url: string, options: EngineOptions): Omit<Database, "rekey"> {
  const load = () => import("./open.ts");
  return {
    open: async (model) => (await load()).openPostgres(model, url, options),
    migrate: async (model, flags) => (await load()).migratePostgres(model, url, flags),
    introspect: async (purpose) => (await load()).postgresSchema(url, purpose),
    backUp: () => Promise.reject(badInput("backup copies SQLite files only. For PostgreSQL, use pg_dump.")),
    checkSql: async (model) => (await load()).checkPostgresSql(model, url),
    isMissing: async () => false,
  };
}
