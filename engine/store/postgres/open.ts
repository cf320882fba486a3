import type { Model } from "../../../schema/model.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { EngineOptions } from "../../base/options.ts";
import { sql } from "../../sql/sql.ts";
import { extend } from "../adopt/extend.ts";
import { schemaOf } from "../adopt/schema-of.ts";
import type { MigrateFlags, MigrationReport, Purpose, SchemaFile } from "../database.ts";
import { migrate } from "../migrate/migrate.ts";
import { recordOf } from "../migrate/record-model.ts";
import { NO_RECORD } from "../migrate/record.ts";
import type { Store } from "../store.ts";
import { describeTables } from "./adopt/describe-tables.ts";
import { postgresExtender } from "./adopt/extender.ts";
import { hasRelation } from "./adopt/tables.ts";
import { Cluster, LOG_POSITION } from "./driver/cluster.ts";
import { PostgresFeed } from "./driver/feed.ts";
import { PostgresStore } from "./driver/postgres-store.ts";
import { whyUnreachable } from "./driver/server.ts";
import { Writer } from "./driver/writer.ts";
import { PostgresMigrator } from "./migrate/migrator.ts";
import { RecordNaming } from "./naming.ts";
import { preparePostgres } from "./prepare.ts";
import { serverInfoOf } from "./server-info.ts";

const LOCK_TIMEOUT = sql`select (extract(epoch from current_setting('lock_timeout')::interval) * 1000)::integer`;

/** Opens a PostgreSQL database, ready for the model. */
export async function openPostgres(model: Model, url: string, options: EngineOptions): Promise<Store> {
  const { replica = [], readOnly = false, durability, poolSize, listenUrl } = options;
  const naming = new RecordNaming(recordOf(model));
  // Until the store is open, a failure is thrown instead.
  let isOpen = false;
  const log = (line: string): void => void (isOpen && console.error(line));
  const cluster = new Cluster(url, {
    naming,
    replicas: [replica].flat(),
    readOnly,
    poolSize,
    listenUrl,
    log,
  });

  const store = await withMigrator(cluster, async (migrator) => {
    const { session: connection, server } = migrator;
    const dialect = await preparePostgres(migrator, model, { readOnly, naming });
    const feed = (await hasRelation(connection, "_sdlite_changes"))
      ? new PostgresFeed(cluster, server.schema)
      : undefined;
    await feed?.skipAhead(connection);
    // A standby has the tables only once it has come this far.
    cluster.saw(await connection.value(sql`select ${LOG_POSITION}`));
    const writer = new Writer(cluster, {
      schema: server.schema,
      relaxed: durability === "relaxed",
      lockTimeout: (await connection.value(LOCK_TIMEOUT)) as number,
      afterBegin: dialect.afterBegin,
      journal: feed,
    });
    const record = await migrator.readRecord();
    return new PostgresStore(
      dialect,
      cluster,
      writer,
      feed,
      record.kind === "recorded" ? record.model : undefined,
    );
  });
  isOpen = true;
  return store;
}

export function migratePostgres(model: Model, url: string, flags: MigrateFlags): Promise<MigrationReport> {
  return withMigrator(new Cluster(url, { naming: new RecordNaming(recordOf(model)) }), (migrator) =>
    migrate(migrator, model, {
      mode: flags.dryRun ? "plan" : "apply",
      allowDataLoss: flags.allowDataLoss,
      extend: () => extend(postgresExtender(migrator.session, model, migrator.server), model),
    }),
  );
}

export function postgresSchema(url: string, purpose: Purpose = "print"): Promise<SchemaFile[]> {
  return withMigrator(readOnlyCluster(url), async (migrator) =>
    schemaOf(await migrator.readRecord(), () => describeTables(migrator.session), "schema.graphql", purpose),
  );
}

export function checkPostgresSql(model: Model, url: string): Promise<void> {
  return withMigrator(readOnlyCluster(url), (migrator) => migrator.checkExpressions(model));
}

function readOnlyCluster(url: string): Cluster {
  return new Cluster(url, { naming: new RecordNaming(NO_RECORD), readOnly: true });
}

async function withMigrator<T>(
  cluster: Cluster,
  work: (migrator: PostgresMigrator) => Promise<T>,
): Promise<T> {
  const connection = await cluster.connect().catch((error: Error) => {
    throw new EngineError(
      "UNAVAILABLE",
      `The PostgreSQL database at ${cluster.address} cannot be opened: ${whyUnreachable(error)}`,
    );
  });
  try {
    return await work(new PostgresMigrator(connection, await serverInfoOf(connection)));
  } finally {
    await connection.end();
  }
}
