import type { Model } from "../schema/model.ts";
import { recordOf } from "./migrate/record-model.ts";
import type { EngineOptions } from "./options.ts";
import { RecordNaming } from "./postgres/naming.ts";
import { preparePostgres } from "./postgres/prepare.ts";
import { siteOf } from "./postgres/site.ts";
import { postgresDialect } from "./sql/postgres/dialect.ts";
import { Cluster } from "./store/postgres/cluster.ts";
import { PostgresFeed } from "./store/postgres/feed.ts";
import { PostgresStore } from "./store/postgres/postgres-store.ts";
import { Writer } from "./store/postgres/writer.ts";
import type { Store } from "./store/store.ts";

/** Opens a PostgreSQL database, ready for the model. */
export async function openPostgres(model: Model, options: EngineOptions): Promise<Store> {
  const urls = [options.db as string, options.replica ?? []].flat();
  const cluster = new Cluster(urls, new RecordNaming(recordOf(model)), options.readOnly ?? false);
  const connection = await cluster.connect();
  try {
    const site = await siteOf(connection);
    await preparePostgres(connection, model, site);
    const feed = new PostgresFeed(cluster, site.schema);
    await feed.skipAhead(connection);
    const writer = new Writer(cluster, {
      schema: site.schema,
      relaxed: options.durability === "relaxed",
      journal: feed,
    });
    return new PostgresStore(
      postgresDialect(model, site.collation, () => undefined),
      cluster,
      writer,
      feed,
    );
  } finally {
    await connection.end();
  }
}
