import { sql, type Sql } from "../../../sql/sql.ts";
import type { PostgresConnection } from "./connection.ts";
import { gateLockKey } from "./write-lock.ts";

const LOOK_EVERY_MS = 1000;

const LIMIT = sql`nullif(current_setting('idle_in_transaction_session_timeout')::interval, '0')`;

/**
 * The server ends a transaction that is idle for too long. An engine that freezes halfway through sending a large
 * statement, or through reading a large result, does not count as idle. So an engine that meets a lock ends such a
 * transaction itself, after the same time. The gate's lock tells the engines' writes from other programs'.
 */
export class FrozenEngines {
  readonly #end: Sql;
  #lookedAt = -Infinity;

  constructor(schema: string) {
    this.#end = sql`
      select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and state = 'active' and wait_event in ('ClientRead', 'ClientWrite')
        and state_change < now() - ${LIMIT}
        and pid in (
          select pid from pg_locks
          where locktype = 'advisory' and granted and (classid::integer, objid::integer) = (${gateLockKey(schema)})
        )`;
  }

  /** It never throws: a user may not be allowed to end another's session. */
  async endTransactions(connection: PostgresConnection): Promise<void> {
    if (performance.now() - this.#lookedAt < LOOK_EVERY_MS) return;
    this.#lookedAt = performance.now();
    connection.defer(this.#end);
    await connection.flush().catch(() => undefined);
  }
}
