import { badInput } from "../../base/engine-error.ts";
import { opfsName } from "../../base/opfs-name.ts";
import type { EngineOptions } from "../../base/options.ts";
import type { Database } from "../database.ts";

/** Each part is loaded on first use, since most need Node, and a browser has only the store in WebAssembly. */
export function sqliteDatabase(options: EngineOptions): Database {
  const { db, sandbox, readOnly, key } = options;
  const path = typeof db === "string" ? db : ":memory:";
  return {
    open: async (model) =>
      sandbox || opfsName(db)
        ? (await import("./open-wasm.ts")).openWasm(model, options)
        : (await import("./open.ts")).openSqlite(model, options),
    migrate: async (model, flags) => (await import("./migrate-file.ts")).migrateFile(model, path, flags, key),
    introspect: async (purpose) =>
      (await import("./introspect-file.ts")).introspectFile(
        path,
        sandbox ? "sandbox" : readOnly ? "read" : "write",
        key,
        purpose,
      ),
    async backUp(target) {
      if (path === ":memory:")
        throw badInput("A database in memory has no file to back up. Name one with --db.");
      await (await import("./back-up.ts")).backUpFile(path, target, key);
    },
    async rekey(newKey) {
      if (path === ":memory:")
        throw badInput("A database in memory has no file to encrypt. Name one with --db.");
      (await import("./rekey-file.ts")).rekeyFile(path, key, newKey);
    },
    checkSql: async (model) => (await import("./open.ts")).checkSql(model),
    isMissing: async () => path !== ":memory:" && (await import("./sqlite-file.ts")).isMissing(path),
  };
}
