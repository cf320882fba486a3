import type { Model } from "../../../schema/model.ts";
import type { DatabaseKey } from "../../base/database-key.ts";
import { sql } from "../../sql/sql.ts";
import { extend } from "../adopt/extend.ts";
import type { MigrateFlags, MigrationReport } from "../database.ts";
import { migrate } from "../migrate/migrate.ts";
import { recordOf } from "../migrate/record-model.ts";
import { sqliteExtender } from "./adopt/extender.ts";
import { backUp, backupName } from "./back-up.ts";
import { searchTableOf } from "./dialect/search.ts";
import { Connection } from "./driver/connection.ts";
import { openNativeDriver } from "./driver/native-driver.ts";
import { derivedObjectsOf, drop, provide } from "./migrate/derived-objects.ts";
import { SqliteMigrator } from "./migrate/migrator.ts";
import { searchIndex, staleSearchRow } from "./migrate/search-index.ts";
import { USE_LOG } from "./prepare.ts";
import { isMissing, openFile, usingFile } from "./sqlite-file.ts";

/** The `migrate` command on SQLite. A dry run changes nothing, and makes no file. */
export async function migrateFile(
  model: Model,
  path: string,
  flags: MigrateFlags,
  key?: DatabaseKey,
): Promise<MigrationReport> {
  const { dryRun = false, allowDataLoss } = flags;
  const mode = dryRun ? "plan" : "apply";
  if (path === ":memory:" || (dryRun && isMissing(path))) {
    const connection = new Connection(openNativeDriver(":memory:"));
    try {
      return await migrate(new SqliteMigrator(connection), model, { mode });
    } finally {
      connection.driver.close();
    }
  }

  return usingFile(path, { key }, async (connection) => {
    const migrator = new SqliteMigrator(connection, () => backUpBeside(path, key));
    const { kind } = migrator.readRecord();
    connection.exec(sql`pragma synchronous = full`);
    if (kind === "empty" && !dryRun) connection.exec(USE_LOG);
    const report = await migrate(migrator, model, {
      mode,
      allowDataLoss,
      extend: () => extend(sqliteExtender(connection), model),
    });
    if (dryRun || kind === "adopted") return report;
    const repairs = await migrator.transact("apply", async () => repair(connection, model));
    return { ...report, steps: [...report.steps, ...repairs] };
  });
}

/** Through a second connection, since the first is in the migration's transaction. */
function backUpBeside(path: string, key: DatabaseKey | undefined): string {
  const { connection } = openFile(path, { readOnly: true, key });
  try {
    const target = backupName(path, new Date());
    backUp(connection, path, target);
    return target;
  } finally {
    connection.driver.close();
  }
}

/** Makes again the indexes that another program has dropped, and the search indexes that are out of step. */
function repair(connection: Connection, model: Model): string[] {
  const { tables } = recordOf(model);
  const made = provide(connection, tables.flatMap(derivedObjectsOf));
  const stale = tables.filter(
    (table) => table.searched.length > 0 && connection.value(staleSearchRow(table)),
  );
  for (const table of stale) {
    drop(connection, { type: "table", name: searchTableOf(table.name) });
    made.push(...provide(connection, searchIndex(table)));
  }
  return made.map((name) => `Rebuild ${name}, which was missing or out of step.`);
}
