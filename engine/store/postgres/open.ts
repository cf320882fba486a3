import type { Model } from "../../../schema/model.ts";
import { printSchema } from "../adopt/print-schema.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { MigrationReport } from "../migrate/obstacles.ts";
import { recordOf } from "../migrate/record-model.ts";
import { NO_RECORD } from "../migrate/record.ts";
import type { SchemaFile } from "../migrate/schema-files.ts";
import type { EngineOptions } from "../../base/options.ts";
import { hasRelation, readCatalog } from "./adopt/tables.ts";
import { describeTables } from "./adopt/describe-tables.ts";
import { migrate, type MigrateOptions } from "./migrate/migrate.ts";
import { RecordNaming } from "./naming.ts";
import { preparePostgres } from "./prepare.ts";
import { serverInfoOf, type ServerInfo } from "./server-info.ts";
import { readRecord } from "./migrate/stored-record.ts";
import { sql } from "../../sql/sql.ts";
import { Cluster, LOG_POSITION } from "./driver/cluster.ts";
import type { PostgresConnection } from "./driver/connection.ts";
import { PostgresFeed } from "./driver/feed.ts";
import { PostgresStore } from "./driver/postgres-store.ts";
import { Writer } from "./driver/writer.ts";
import type { Store } from "../store.ts";

/** Opens a PostgreSQL database, ready for the model. */
export function openPostgres(model: Model, options: EngineOptions): Promise<Store> {
  const { db, replica = [], readOnly = false, durability } = options;
  const naming = new RecordNaming(recordOf(model));
  const cluster = new Cluster([db as string, replica].flat(), naming, readOnly);

  return withConnection(cluster, async (connection, server) => {
    const dialect = await preparePostgres(connection, model, server, { readOnly, naming });
    const feed = (await hasRelation(connection, "_sdlite_changes"))
      ? new PostgresFeed(cluster, server.schema)
      : undefined;
    await feed?.skipAhead(connection);
    // A standby has the tables only once it has come this far.
    cluster.saw(await connection.value(sql`select ${LOG_POSITION}`));
    const writer = new Writer(cluster, {
      schema: server.schema,
      relaxed: durability === "relaxed",
      afterBegin: dialect.afterBegin,
      journal: feed,
    });
    return new PostgresStore(dialect, cluster, writer, feed);
  });
}

/** What the migrate command does on PostgreSQL. */
export function migratePostgres(
  model: Model,
  url: string,
  options: MigrateOptions,
): Promise<MigrationReport> {
  return withConnection(new Cluster([url], new RecordNaming(recordOf(model)), false), (connection, server) =>
    migrate(connection, model, server, { ...options, extendAdopted: true }),
  );
}

/** The schema of a database: the one that it was built from, or else one printed from its tables. */
export function introspectPostgres(url: string): Promise<string> {
  return withConnection(new Cluster([url], new RecordNaming(NO_RECORD), true), async (connection) => {
    const stored = await readRecord(connection);
    if (stored === "empty")
      throw new EngineError("UNAVAILABLE", "The database has no tables, so it has no schema.");
    if (stored !== "adopted")
      return (JSON.parse(stored.schema) as SchemaFile[]).map(({ body }) => body).join("\n");
    const tables = [...(await readCatalog(connection)).values()];
    return printSchema(describeTables(tables.filter(({ name }) => !name.startsWith("_sdlite"))));
  });
}

async function withConnection<T>(
  cluster: Cluster,
  work: (connection: PostgresConnection, server: ServerInfo) => Promise<T>,
): Promise<T> {
  const connection = await cluster.connect().catch((error: Error) => {
    const { message, code } = (error.cause ?? error) as NodeJS.ErrnoException;
    throw new EngineError(
      "UNAVAILABLE",
      `The PostgreSQL database at ${cluster.address} cannot be opened: ${message || code}. Check --db, and that the server is running.`,
    );
  });
  try {
    return await work(connection, await serverInfoOf(connection));
  } finally {
    await connection.end();
  }
}
