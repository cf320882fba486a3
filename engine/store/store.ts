import type { Awaitable } from "../base/awaitable.ts";
import type { Bindings } from "../plan/bindings.ts";
import type { Dialect } from "../sql/dialect.ts";
import type { Sql } from "../sql/sql.ts";
import type { Feed, Write } from "./feed.ts";
import type { Session, Transaction } from "./session.ts";

/** The table of jobs, which a database has once a job has been stored in it. Migrations leave it as it is. */
export const JOBS_TABLE = "_sdlite_jobs";
/** The same goes for the tables of `@accounts`, whose names start so. */
export const ACCOUNT_TABLES = "_sdlite_account";

export interface Store {
  readonly dialect: Dialect;
  /** Carries commits between engines, where the database itself can. */
  readonly feed?: Feed | undefined;
  /** Whether it takes `pipelined` work. */
  readonly pipelines?: boolean;
  /** Whether other programs can write to the database. */
  readonly shared: boolean;
  /** Runs one statement on what has been committed. */
  value(statement: Sql, bindings?: Bindings): Awaitable<unknown>;
  /** Runs several statements on one snapshot. */
  read<T>(work: (session: Session) => Promise<T>): Promise<T>;
  /**
   * Runs one transaction, which is undone if `work` throws. `work` may be run again, if the commit must be
   * retried. Transactions may run side by side, with the results of some serial order. Where the store has no
   * feed, `committed` is called in commit order.
   */
  write<T>(work: (transaction: Transaction) => Promise<T>, options?: WriteOptions<T>): Promise<T>;
  /** The lines of the database's plan for a statement. */
  explain(statement: Sql, bindings?: Bindings): Awaitable<string[]>;
  /** A value that changes whenever another program has written to the database. */
  outsideVersion(): Promise<unknown>;
  /** Throws unless the engine can do its job on the database. The error says why. */
  checkHealth(): Promise<void>;
  /**
   * A value that changes with every commit but this engine's own, and perhaps with those. It is as of this call or
   * later. Undefined, without waiting for a lock or failing, where it cannot be had.
   */
  currentVersion(): Awaitable<unknown>;
  /** All that has been committed since such a version. Undefined, without failing, where some of it is unknown. */
  commitsSince(version: unknown): Awaitable<Commits | undefined>;
  /** The database as the bytes of an SQLite file. */
  snapshot(): Promise<Uint8Array>;
  /** An independent copy in memory, with the same dialect, so that plans can be shared. */
  fork(): Promise<Store>;
  /** Waits for the work in hand, then closes. */
  close(): Promise<void>;
}

export interface Commits {
  /** The version that they lead to. */
  readonly version: unknown;
  readonly writes: readonly Write[];
}

export interface WriteOptions<T> {
  readonly committed?: (result: T) => void;
  /** For work that is long or cannot be repeated: it shares its commit with no other, and is run once. */
  readonly alone?: boolean;
  /** For work whose statements may be interleaved with those of other such work, to save round trips. */
  readonly independent?: boolean;
  /** For work that is likely to have a table count a key, and so to conflict with other such work. */
  readonly countsKeys?: boolean;
  /** For work whose first run can use a `pipeline`. After any failure of that, it is run again without one. */
  readonly pipelined?: boolean;
  /** For pipelined work that reads so little that it holds up no other in the same round trip. */
  readonly quick?: boolean;
}
