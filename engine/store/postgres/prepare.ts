import type { Model } from "../../../schema/model.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { migrate } from "../migrate/migrate.ts";
import { same } from "../migrate/record.ts";
import { storedRecordOf } from "../migrate/stored-record.ts";
import { sql } from "../../sql/sql.ts";
import { withEnumSpellings } from "../adopt/enum-spellings.ts";
import { adopt } from "./adopt/adopt.ts";
import { readCatalog } from "./adopt/catalog.ts";
import { postgresDialect } from "./dialect/dialect.ts";
import type { PostgresMigrator } from "./migrate/migrator.ts";
import type { RecordNaming } from "./naming.ts";
import { ownTables } from "./dialect/own-tables.ts";

/**
 * Makes a database ready for a model, and gives the dialect in which it is then read and written. One that is
 * already so is not written to, and no lock is waited for.
 */
export async function preparePostgres(
  migrator: PostgresMigrator,
  model: Model,
  { readOnly, naming }: { readOnly: boolean; naming: RecordNaming },
): Promise<Dialect> {
  const stored = await migrator.readRecord();
  if (stored.kind !== "adopted") {
    if (!same(stored, storedRecordOf(model)))
      await migrate(migrator, model, { mode: readOnly ? "read" : "apply" });
    return { ...postgresDialect(model, migrator.server.collation), own: ownTables };
  }

  await migrator.checkExpressions(model);
  const catalog = await readCatalog(migrator.session, migrator.server);
  for (const { name, columns } of catalog.tables.flatMap(({ namedIndexes }) => namedIndexes))
    naming.learn(name, columns);
  return withEnumSpellings(adopt(model, catalog, migrator.server.collation, readOnly), model, sql`json`);
}
