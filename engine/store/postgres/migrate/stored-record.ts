import { bound, literal, sql } from "../../../sql/sql.ts";
import { FORMAT } from "../../migrate/record.ts";
import { checkFormat, orDamaged, type Provenance, type StoredRecord } from "../../migrate/stored-record.ts";
import type { Session } from "../../session.ts";
import { IS_OWN_TABLE } from "../adopt/tables.ts";
import type { UnicodeCollation } from "../dialect/text.ts";

export interface PostgresRecord {
  readonly stored: Provenance;
  /** The one that its indexes were made with. It stays, though a later server may have a better one. */
  readonly collation?: UnicodeCollation;
}

interface RecordRow extends Partial<StoredRecord> {
  readonly format?: number;
  readonly collation?: UnicodeCollation;
}

const WHOSE = sql`
  select case when count(*) = 0 then 'empty' when bool_or(relname = '_sdlite') then 'recorded' else 'adopted' end
  from pg_class as relation where ${IS_OWN_TABLE} and (relname = '_sdlite' or relname not like '\\_sdlite%')`;

/** Throws if the database has a newer format, before anything else in it is read. */
export async function readRecord(session: Session): Promise<PostgresRecord> {
  const kind = (await session.value(WHOSE)) as Provenance["kind"];
  if (kind !== "recorded") return { stored: { kind } };

  const text = await session.value(sql`select to_json(record)::text from _sdlite as record`);
  const { format, model, schema, collation } = JSON.parse(String(text ?? "{}")) as RecordRow;
  checkFormat(format);
  return orDamaged(() =>
    model && schema && collation ? { stored: { kind, model, schema }, collation } : undefined,
  );
}

export async function writeRecord(
  session: Session,
  { model, schema }: StoredRecord,
  collation: UnicodeCollation,
): Promise<void> {
  await session.run(
    sql`create table if not exists _sdlite (format integer primary key, model text not null, schema text not null, "collation" text not null)`,
  );
  await session.run(sql`delete from _sdlite`);
  await session.run(
    sql`insert into _sdlite values (${literal(FORMAT)}, ${bound(model)}, ${bound(schema)}, ${bound(collation)})`,
  );
}
