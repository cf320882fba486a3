import { literal, sql, type Sql } from "../../../sql/sql.ts";

/** The key of the advisory lock that whoever writes to a schema's tables holds. Every version must agree on it. */
export function writeLockKey(schema: string): Sql {
  return sql`hashtext('sdlite'), hashtext(${literal(schema)})`;
}
