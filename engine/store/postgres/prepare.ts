import type { Model } from "../../../schema/model.ts";
import { EngineError } from "../../base/engine-error.ts";
import { describeDiff } from "../migrate/describe-diff.ts";
import { diffModel, type TableDiff } from "../migrate/diff.ts";
import { same, type ModelRecord } from "../migrate/record.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { postgresDialect } from "./dialect/dialect.ts";
import type { PostgresConnection } from "./driver/connection.ts";
import { adopt } from "./adopt/adopt.ts";
import { indexedColumn, readCatalog } from "./adopt/tables.ts";
import { checkExpressions } from "./migrate/check-expressions.ts";
import { migrate } from "./migrate/migrate.ts";
import type { RecordNaming } from "./naming.ts";
import type { ServerInfo } from "./server-info.ts";
import { readRecord, recordFor, type StoredRecord } from "./migrate/stored-record.ts";

/**
 * Makes a database ready for a model, and gives the dialect in which it is then read and written. One that is
 * already so is not written to, and no lock is waited for.
 */
export async function preparePostgres(
  connection: PostgresConnection,
  model: Model,
  server: ServerInfo,
  { readOnly, naming }: { readOnly: boolean; naming: RecordNaming },
): Promise<Dialect> {
  let stored = await readRecord(connection);
  if (stored === "empty" || (stored !== "adopted" && !same(stored, recordFor(model, stored.collation)))) {
    if (readOnly) assertReadable(stored, model);
    else await migrate(connection, model, server, {});
    stored = await readRecord(connection);
  }
  if (typeof stored !== "string") return postgresDialect(model, stored.collation);

  await checkExpressions(connection, model);
  const catalog = await readCatalog(connection);
  for (const { name, parts } of [...catalog.values()].flatMap(({ uniques }) => uniques))
    naming.learn(
      name,
      parts.flatMap((part) => indexedColumn(part)?.name ?? []),
    );
  return adopt(model, catalog, server.collation, readOnly);
}

function assertReadable(stored: StoredRecord | "empty", model: Model): void {
  if (stored === "empty")
    throw new EngineError(
      "UNAVAILABLE",
      "The database is empty, and --read-only keeps its tables from being made.",
    );
  const diff = diffModel(JSON.parse(stored.model) as ModelRecord, model);
  if (diff.tables.every(isReadable)) return;
  const heading =
    "The database needs a migration, which --read-only rules out. Run the migrate command first:";
  throw new EngineError("UNAVAILABLE", [heading, ...describeDiff(diff)].join("\n  - "));
}

/** Whether the old table holds each of the new one's columns as it is. */
function isReadable({ before, after, columns }: TableDiff): boolean {
  return (
    before?.name === after.name &&
    columns.every(({ after: column, source }) =>
      source?.kind === "column"
        ? source.column.name === column.name &&
          !source.convert &&
          (source.column.required || !column.required)
        : before.columns.some((old) => old.computed && same(old, column)),
    )
  );
}
