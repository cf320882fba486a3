import type { Model } from "../../../../schema/model.ts";
import { EngineError } from "../../../base/engine-error.ts";
import { bound, literal, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import { newerFormat } from "../../migrate/obstacles.ts";
import { recordOf } from "../../migrate/record-model.ts";
import { FORMAT, type ModelRecord } from "../../migrate/record.ts";
import { schemaFiles, type SchemaFile } from "../../migrate/schema-files.ts";

/** Whose a database is. The texts are JSON. */
export type Provenance =
  | { readonly kind: "empty" }
  | { readonly kind: "adopted" }
  | { readonly kind: "recorded"; readonly model: string; readonly schema: string };

type Recorded = Extract<Provenance, { kind: "recorded" }>;

const HAS_RECORD = sql`select 1 from sqlite_schema where type = 'table' and name = '_sdlite'`;
const HAS_TABLES = sql`select 1 from sqlite_schema where name not like ${literal("sqlite\\_%")} escape '\\' limit 1`;

/** Throws if the database has a newer format, before anything else in it is read. */
export function provenanceOf(connection: Connection): Provenance {
  if (!connection.value(HAS_TABLES)) return { kind: "empty" };
  if (!connection.value(HAS_RECORD)) return { kind: "adopted" };

  const format = orDamaged(() => connection.value(sql`select format from _sdlite`));
  if (Number(format) > FORMAT) throw newerFormat(format, FORMAT);
  const [model, schema] = orDamaged(() => connection.rows(sql`select model, schema from _sdlite`)[0]);
  return { kind: "recorded", model: String(model), schema: String(schema) };
}

export function recordedModel({ model }: Recorded): ModelRecord {
  return orDamaged(() => {
    const record = JSON.parse(model) as ModelRecord;
    return [record.tables, record.relations, record.embedded, record.enums].every(Array.isArray)
      ? record
      : undefined;
  });
}

export function recordedFiles({ schema }: Recorded): SchemaFile[] {
  return orDamaged(() => (JSON.parse(schema) as SchemaFile[]).map(({ name, body }) => ({ name, body })));
}

export function textsOf(model: Model): Recorded {
  return {
    kind: "recorded",
    model: JSON.stringify(recordOf(model)),
    schema: JSON.stringify(schemaFiles(model)),
  };
}

export function writeRecord(connection: Connection, { model, schema }: Recorded): void {
  connection.exec(
    sql`create table if not exists _sdlite (format INTEGER not null, model TEXT not null, schema TEXT not null)`,
  );
  connection.exec(sql`delete from _sdlite`);
  connection.run(sql`insert into _sdlite values (${literal(FORMAT)}, ${bound(model)}, ${bound(schema)})`);
}

/** Keeps the text of a schema whose model is the recorded one, unless another has been recorded meanwhile. */
export function writeSchemaText(connection: Connection, { model, schema }: Recorded): void {
  connection.run(sql`update _sdlite set schema = ${bound(schema)} where model = ${bound(model)}`);
}

function orDamaged<T>(read: () => T | undefined): T {
  try {
    const result = read();
    if (result !== undefined) return result;
  } catch (error) {
    if (error instanceof EngineError) throw error;
  }
  throw new EngineError(
    "UNAVAILABLE",
    "The database's table _sdlite, which records its schema, is damaged. Nothing was changed. Restore a backup.",
  );
}
