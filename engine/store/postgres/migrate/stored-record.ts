import type { Model } from "../../../../schema/model.ts";
import { EngineError } from "../../../base/engine-error.ts";
import { newerFormat } from "../../migrate/obstacles.ts";
import { recordOf } from "../../migrate/record-model.ts";
import { FORMAT } from "../../migrate/record.ts";
import { schemaFiles } from "../../migrate/schema-files.ts";
import type { UnicodeCollation } from "../dialect/text.ts";
import { bound, literal, sql, type Sql } from "../../../sql/sql.ts";
import type { Session } from "../../store.ts";
import { IS_OWN_TABLE } from "../adopt/tables.ts";

/** What a database that the engine made says of itself. `model` and `schema` are JSON. */
export interface StoredRecord {
  readonly model: string;
  readonly schema: string;
  /** The one that its indexes were made with. It stays, though a later server may have a better one. */
  readonly collation: UnicodeCollation;
}

const WHOSE = sql`
  select case when count(*) = 0 then 'empty' when bool_or(relname = '_sdlite') then 'recorded' else 'adopted' end
  from pg_class as relation where ${IS_OWN_TABLE} and (relname = '_sdlite' or relname not like '\\_sdlite%')`;

/** Throws if the database has a newer format, before anything else in it is read. */
export async function readRecord(session: Session): Promise<StoredRecord | "empty" | "adopted"> {
  const whose = (await session.value(WHOSE)) as "empty" | "recorded" | "adopted";
  if (whose !== "recorded") return whose;

  const text = (await session.value(sql`select to_json(record)::text from _sdlite as record`)) as
    string | undefined;
  const { format, model, schema, collation } = JSON.parse(text ?? "{}") as Partial<
    StoredRecord & { format: number }
  >;
  if (Number(format) > FORMAT) throw newerFormat(format, FORMAT);
  if (model && schema && collation) return { model, schema, collation };
  throw new EngineError(
    "UNAVAILABLE",
    "The database's table _sdlite, which records its schema, is damaged. Nothing was changed. Restore a backup.",
  );
}

export function recordFor(model: Model, collation: UnicodeCollation): StoredRecord {
  return { model: JSON.stringify(recordOf(model)), schema: JSON.stringify(schemaFiles(model)), collation };
}

export function writeRecord({ model, schema, collation }: StoredRecord): Sql[] {
  return [
    sql`create table if not exists _sdlite (format integer primary key, model text not null, schema text not null, "collation" text not null)`,
    sql`delete from _sdlite`,
    sql`insert into _sdlite values (${literal(FORMAT)}, ${bound(model)}, ${bound(schema)}, ${bound(collation)})`,
  ];
}
