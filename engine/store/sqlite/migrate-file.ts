import { existsSync } from "node:fs";
import type { Model } from "../../../schema/model.ts";
import { extend } from "./adopt/extend.ts";
import { sql } from "../../sql/sql.ts";
import { Connection } from "./driver/connection.ts";
import { openNativeDriver } from "./driver/native-driver.ts";
import { backUp, backupName } from "./back-up.ts";
import type { MigrationReport } from "../migrate/obstacles.ts";
import { recordOf } from "../migrate/record-model.ts";
import { openFile, usingFile } from "./sqlite-file.ts";
import { drop, provide } from "./migrate/derived-objects.ts";
import { indexes } from "./migrate/definitions.ts";
import { migrate } from "./migrate/migrate.ts";
import { searchIndex, searchTableOf, staleSearchRow } from "./migrate/search-index.ts";
import { provenanceOf } from "./migrate/stored-record.ts";
import { redefine } from "./migrate/transaction.ts";

export interface MigrateFlags {
  readonly dryRun?: boolean | undefined;
  readonly allowDataLoss?: boolean | undefined;
}

/** The `migrate` command on SQLite. A dry run changes nothing, and makes no file. */
export async function migrateFile(model: Model, path: string, flags: MigrateFlags): Promise<MigrationReport> {
  const { dryRun = false, allowDataLoss } = flags;
  const options = {
    mode: dryRun ? "plan" : "apply",
    backUp: allowDataLoss ? () => backUpBeside(path) : undefined,
  } as const;
  if (path === ":memory:" || (dryRun && !existsSync(path))) {
    const connection = new Connection(openNativeDriver(":memory:"));
    try {
      return migrate(connection, model, options);
    } finally {
      connection.driver.close();
    }
  }

  return usingFile(path, false, (connection) => {
    const { kind } = provenanceOf(connection);
    connection.exec(sql`pragma synchronous = full`);
    if (kind === "adopted") return extend(connection, model, dryRun);
    if (kind === "empty" && !dryRun) connection.exec(sql`pragma journal_mode = wal`);
    const report = migrate(connection, model, options);
    return dryRun ? report : { ...report, steps: [...report.steps, ...repair(connection, model)] };
  });
}

/** Through a second connection, since the first is in the migration's transaction. */
function backUpBeside(path: string): string {
  const { connection } = openFile(path, true);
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
  return redefine(connection, "write", () => {
    const made = provide(
      connection,
      tables.flatMap((table) => [...indexes(table), ...searchIndex(table)]),
    );
    const stale = tables.filter(
      (table) => table.searched.length > 0 && connection.value(staleSearchRow(table)),
    );
    for (const table of stale) {
      drop(connection, { type: "table", name: searchTableOf(table.name) });
      made.push(...provide(connection, searchIndex(table)));
    }
    return made.map((name) => `Rebuild ${name}, which was missing or out of step.`);
  });
}
