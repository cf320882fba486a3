import { identifier, literal, sql } from "../../../sql/sql.ts";
import type { ModelRecord } from "../../migrate/record.ts";
import { recordedModel } from "../../migrate/stored-record.ts";
import type { Session } from "../../session.ts";
import { readRecord } from "./stored-record.ts";

// The first release ignored `schema=` in a URL, and stored its tables in the default schema. To tell those from another
// application's, a database is claimed: a comment on `_sdlite` names the schema by which it was first asked for.

const CLAIM = "SDLite opens this database as the schema ";
const COMMENT = sql`
  select coalesce(obj_description(oid, 'pg_class'), '') from pg_class
  where oid = to_regclass(quote_ident(current_schema()) || '._sdlite')`;

/**
 * Whether the database that a URL asks for by `schema=` lies in the default schema, which the session is in. One that
 * nobody has claimed must be the same application's: the model has at least half of its tables.
 */
export async function liesInDefaultSchema(
  session: Session,
  named: string,
  model: ModelRecord | undefined,
): Promise<boolean> {
  const own = sql`select true from pg_class join pg_namespace on pg_namespace.oid = relnamespace where nspname = ${literal(named)} and relname = '_sdlite'`;
  if (await session.value(own)) return false;
  const comment = (await session.value(COMMENT)) as string | undefined;
  if (comment === undefined) return false;
  if (comment.startsWith(CLAIM)) return comment === CLAIM + named;

  // Another user's tables may be closed to this one.
  const record = await readRecord(session).catch(() => undefined);
  if (record?.stored.kind !== "recorded") return false;
  const { tables } = recordedModel(record.stored);
  const kept = tables.filter(({ name }) => model?.tables.some((table) => table.name === name) ?? true);
  return 2 * kept.length >= tables.length;
}

/** Claims the database in the session's schema, unless there is none or it has been claimed. */
export async function claim(session: Session, schema: string, askedAs = schema): Promise<void> {
  const comment = (await session.value(COMMENT)) as string | undefined;
  if (comment === undefined || comment.startsWith(CLAIM)) return;
  await session.run(sql`comment on table ${identifier(schema)}._sdlite is ${literal(CLAIM + askedAs)}`);
}
