import { unavailable } from "../../base/engine-error.ts";
import type { Session } from "../session.ts";
import type { UnicodeCollation } from "./dialect/text.ts";
import { sql } from "../../sql/sql.ts";

const OLDEST_VERSION = 15;

/** Where the tables lie, and what the server there offers. */
export interface ServerInfo {
  /** The first schema of the connection's `search_path`. */
  readonly schema: string;
  readonly collation: UnicodeCollation;
}

const FACTS = sql`
  select
    current_setting('server_version_num')::integer / 10000,
    current_setting('server_encoding'),
    current_schema(),
    (select min(collname::text collate "C") from pg_collation where collname in ('pg_unicode_fast', 'und-x-icu'))`;

/** Refuses a server on which results would differ from SQLite's. */
export async function serverInfoOf(session: Session): Promise<ServerInfo> {
  const [[version, encoding, schema, collation]] = (await session.rows(FACTS)) as [
    [number, string, string | null, UnicodeCollation | null],
  ];
  if (version < OLDEST_VERSION)
    throw unavailable(`The server runs PostgreSQL ${version}. Use version ${OLDEST_VERSION} or later.`);
  if (encoding !== "UTF8")
    throw unavailable(
      `The database's encoding is ${encoding}. Use one that was created with ENCODING 'UTF8'.`,
    );
  if (schema === null)
    throw unavailable(
      "The URL's schema, or the search_path, names no schema that this user may use. Create the schema, or grant USAGE on it.",
    );
  if (collation === null)
    throw unavailable(
      "The server cannot fold case for all of Unicode. Use PostgreSQL 18 or later, or a build with ICU.",
    );
  return { schema, collation };
}
