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
import type { PostgresConnection } from "./driver/connection.ts";
import { PostgresFeed } from "./driver/feed.ts";
import { PostgresStore } from "./driver/postgres-store.ts";
import { whyUnreachable } from "./driver/server.ts";
import { targetsOf } from "./driver/url.ts";
import { Writer } from "./driver/writer.ts";
import { claim, liesInDefaultSchema } from "./migrate/claim.ts";
import { PostgresMigrator } from "./migrate/migrator.ts";
import { RecordNaming } from "./naming.ts";
import { preparePostgres } from "./prepare.ts";
import { serverInfoOf } from "./server-info.ts";

const LOCK_TIMEOUT = sql`select (extract(epoch from current_setting('lock_timeout')::interval) * 1000)::integer`;

/** Opens a PostgreSQL database, ready for the model. */
export async function openPostgres(model: Model, url: string, options: EngineOptions): Promise<Store> {
  const { replica = [], readOnly = false, durability, poolSize, listenUrl } = options;
  const naming = new RecordNaming(recordOf(model));
  const { schema, askedAs } = await placeOf(url, model, [replica].flat());
  // Until the store is open, a failure is thrown instead.
  let isOpen = false;
  const log = (line: string): void => void (isOpen && console.error(line));
  const cluster = new Cluster(url, {
    naming,
    schema,
    replicas: [replica].flat(),
    readOnly,
    poolSize,
    listenUrl,
    log,
  });

  const store = await withMigrator(cluster, async (migrator) => {
    const { session: connection, server } = migrator;
    const dialect = await preparePostgres(migrator, model, { readOnly, naming });
    if (!readOnly) await tryToClaim(migrator, askedAs);
    const feed = (await hasRelation(connection, "_sdlite_changes"))
      ? new PostgresFeed(cluster, server.schema, recordOf(model))
      : undefined;
    await feed?.skipAhead(connection);
    // A standby has the tables only once it has come this far.
    cluster.saw(await connection.value(sql`select ${LOG_POSITION}`));
    const writer = new Writer(cluster, {
      schema: server.schema,
      relaxed: durability === "relaxed",
      lockTimeout: (await connection.value(LOCK_TIMEOUT)) as number,
      afterBegin: dialect.afterBegin,
      feed,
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

export async function migratePostgres(
  model: Model,
  url: string,
  flags: MigrateFlags,
): Promise<MigrationReport> {
  const { schema, askedAs } = await placeOf(url, model);
  const cluster = new Cluster(url, { naming: new RecordNaming(recordOf(model)), schema });
  return withMigrator(cluster, async (migrator) => {
    const report = await migrate(migrator, model, {
      mode: flags.dryRun ? "plan" : "apply",
      allowDataLoss: flags.allowDataLoss,
      extend: () => extend(postgresExtender(migrator.session, model, migrator.server), model),
    });
    if (!flags.dryRun) await tryToClaim(migrator, askedAs);
    return report;
  });
}

export async function postgresSchema(url: string, purpose: Purpose = "print"): Promise<SchemaFile[]> {
  const { schema } = await placeOf(url);
  return withMigrator(readOnlyCluster(url, schema), async (migrator) =>
    schemaOf(await migrator.readRecord(), () => describeTables(migrator.session), "schema.graphql", purpose),
  );
}

export async function checkPostgresSql(model: Model, url: string): Promise<void> {
  const { schema } = await placeOf(url, model);
  return withMigrator(readOnlyCluster(url, schema), (migrator) => migrator.checkExpressions(model));
}

function readOnlyCluster(url: string, schema?: string, replicas: readonly string[] = []): Cluster {
  return new Cluster(url, { naming: new RecordNaming(NO_RECORD), readOnly: true, schema, replicas });
}

/** The schema that a URL asks for, and the one to use. Each is undefined for the default one. */
async function placeOf(
  url: string,
  model?: Model,
  replicas?: readonly string[],
): Promise<{ schema?: string; askedAs?: string }> {
  const askedAs = targetsOf(url)[0]!.schema;
  if (askedAs === undefined) return {};
  return withConnection(readOnlyCluster(url, undefined, replicas), async (connection) => {
    if (!(await liesInDefaultSchema(connection, askedAs, model && recordOf(model))))
      return { schema: askedAs, askedAs };
    console.error(
      `The URL names the schema "${askedAs}", but an earlier version of SDLite ignored that and stored this database in the default schema. It is used where it is.`,
    );
    return { askedAs };
  });
}

/** A user who does not own the tables may not claim them, and can use them all the same. */
function tryToClaim({ session, server }: PostgresMigrator, askedAs: string | undefined): Promise<void> {
  return claim(session, server.schema, askedAs).catch(() => undefined);
}

function withMigrator<T>(cluster: Cluster, work: (migrator: PostgresMigrator) => Promise<T>): Promise<T> {
  return withConnection(cluster, async (connection) =>
    work(new PostgresMigrator(connection, await serverInfoOf(connection))),
  );
}

async function withConnection<T>(
  cluster: Cluster,
  work: (connection: PostgresConnection) => Promise<T>,
): Promise<T> {
  const connection = await cluster.connect().catch((error: Error) => {
    throw new EngineError(
      "UNAVAILABLE",
      `The PostgreSQL database at ${cluster.address} cannot be opened: ${whyUnreachable(error)}`,
    );
  });
  try {
    return await work(connection);
  } finally {
    await connection.end();
  }
}
