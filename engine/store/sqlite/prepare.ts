import type { Model } from "../../../schema/model.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { sql } from "../../sql/sql.ts";
import { migrate } from "../migrate/migrate.ts";
import { storedRecordOf } from "../migrate/stored-record.ts";
import { adopt } from "./adopt/adopt.ts";
import { ownDialect } from "./dialect/own-tables.ts";
import type { Connection } from "./driver/connection.ts";
import { SqliteMigrator } from "./migrate/migrator.ts";
import { readRecord, writeSchemaText } from "./migrate/stored-record.ts";
import { fittedToSearch, updateSearch } from "./prepare-search.ts";

/** The write-ahead log lets reads go on during a write. A new file lacks it, and so does a backup. */
export const USE_LOG = sql`pragma journal_mode = wal`;

export interface PrepareOptions {
  readonly readOnly?: boolean | undefined;
}

/**
 * Makes a database ready for a model, and gives the dialect in which it is then read and written. One that is
 * already so is not written to, and no lock is waited for.
 */
export async function prepareSqlite(
  connection: Connection,
  model: Model,
  { readOnly }: PrepareOptions,
): Promise<Dialect> {
  connection.exec(sql`pragma foreign_keys = on`);
  const migrator = new SqliteMigrator(connection);
  const stored = readRecord(connection);
  if (stored.kind === "adopted") {
    await migrator.checkExpressions(model);
    if (!readOnly) updateSearch(connection, model);
    return fittedToSearch(adopt(connection, model, Boolean(readOnly)), connection, model);
  }

  const wanted = storedRecordOf(model);
  if (stored.kind === "empty" || stored.model !== wanted.model) {
    if (stored.kind === "empty" && !readOnly) connection.exec(USE_LOG);
    await migrate(migrator, model, { mode: readOnly ? "read" : "apply" });
  }
  if (!readOnly) {
    updateSearch(connection, model);
    try {
      connection.exec(USE_LOG);
      if (stored.kind === "recorded" && stored.model === wanted.model && stored.schema !== wanted.schema)
        writeSchemaText(connection, wanted);
    } catch (error) {
      // A file that is locked or write-protected can be read without either. The next opening tries again.
      if (!(error instanceof EngineError)) throw error;
    }
  }
  return fittedToSearch(ownDialect(model), connection, model);
}
