import { bound, literal, sql } from "../../../sql/sql.ts";
import { FORMAT } from "../../migrate/record.ts";
import { checkFormat, orDamaged, type Provenance, type StoredRecord } from "../../migrate/stored-record.ts";
import type { Connection } from "../driver/connection.ts";

const HAS_RECORD = sql`select 1 from sqlite_schema where type = 'table' and name = '_sdlite'`;
const HAS_TABLES = sql`select 1 from sqlite_schema where name not like ${literal("sqlite\\_%")} escape '\\' limit 1`;

/** Throws if the database has a newer format, before anything else in it is read. */
export function readRecord(connection: Connection): Provenance {
  if (!connection.value(HAS_TABLES)) return { kind: "empty" };
  if (!connection.value(HAS_RECORD)) return { kind: "adopted" };

  const format = orDamaged(() => connection.value(sql`select format from _sdlite`));
  checkFormat(format);
  const [model, schema] = orDamaged(() => connection.rows(sql`select model, schema from _sdlite`)[0]);
  return { kind: "recorded", model: String(model), schema: String(schema) };
}

export function writeRecord(connection: Connection, { model, schema }: StoredRecord): void {
  connection.exec(
    sql`create table if not exists _sdlite (format INTEGER not null, model TEXT not null, schema TEXT not null)`,
  );
  connection.exec(sql`delete from _sdlite`);
  connection.run(sql`insert into _sdlite values (${literal(FORMAT)}, ${bound(model)}, ${bound(schema)})`);
}

/** Keeps the text of a schema whose model is the recorded one, unless another has been recorded meanwhile. */
export function writeSchemaText(connection: Connection, { model, schema }: StoredRecord): void {
  connection.run(sql`update _sdlite set schema = ${bound(schema)} where model = ${bound(model)}`);
}
