import type { Model } from "../../schema/model.ts";
import { EngineError } from "../engine-error.ts";
import { recordOf } from "../migrate/record-model.ts";
import { FORMAT } from "../migrate/record.ts";
import { bound, sql } from "../sql/sql.ts";
import type { PostgresConnection } from "../store/postgres/connection.ts";
import { FEED_TABLES } from "../store/postgres/feed-tables.ts";
import { writeLockKey } from "../store/postgres/write-lock.ts";
import { createTable, FIXTURE_ORDER, fixturesOf, KEYS_TABLE } from "./definitions.ts";
import type { Site } from "./site.ts";

/** Makes a database ready for a model. */
export async function preparePostgres(
  connection: PostgresConnection,
  model: Model,
  site: Site,
): Promise<void> {
  const record = recordOf(model);
  connection.begin(sql`begin`);
  await connection.run(sql`select pg_advisory_xact_lock(${writeLockKey(site.schema)})`);
  if (await connection.value(sql`select to_regclass('_sdlite') is null`)) {
    const fixtures = record.tables.flatMap((table) => fixturesOf(table, site));
    for (const statement of [
      sql`create table _sdlite (format integer not null, model text not null)`,
      sql`insert into _sdlite values (${bound(FORMAT)}, ${bound(JSON.stringify(record))})`,
      KEYS_TABLE,
      ...FEED_TABLES,
      ...record.tables.map(createTable),
      ...FIXTURE_ORDER.flatMap((kind) =>
        fixtures.filter((each) => each.kind === kind).flatMap(({ create }) => create),
      ),
    ])
      connection.defer(statement);
  } else if ((await connection.value(sql`select model from _sdlite`)) !== JSON.stringify(record)) {
    throw new EngineError("UNAVAILABLE", "The database was made from another schema.");
  }
  connection.commit();
  await connection.flush(Infinity);
}
