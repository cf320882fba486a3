import { identifier, sql } from "../../../sql/sql.ts";
import type { PostgresConnection } from "./connection.ts";

/** Tables that have grown by half since the planner last looked, or that have some pages and were never looked at. */
const OUTGROWN = sql`
  select relname from pg_class
  where relnamespace = quote_ident(current_schema())::regnamespace and relkind = 'r' and pg_has_role(relowner, 'usage')
    and pg_relation_size(oid) / current_setting('block_size')::integer > relpages * 1.5 + 1`;

/** After a load, the planner would go on guessing for a minute, until the server's own daemon came by. */
export async function refreshStatistics(connection: PostgresConnection): Promise<void> {
  try {
    for (const [table] of await connection.rows(OUTGROWN))
      await connection.run(sql`analyze (skip_locked) ${identifier(table as string)}`);
  } catch {
    // The rows are stored, and the daemon will do this later.
  }
}
