import type { Awaitable } from "../base/awaitable.ts";
import type { Bindings } from "../plan/bindings.ts";
import type { Dialect } from "../sql/dialect.ts";
import type { Sql } from "../sql/sql.ts";

/** Runs statements. What fails is thrown as an `EngineError` or a `Violation`, where it is one of those. */
export interface Session {
  /** The first column of the first row, or undefined where there is no row. */
  value(statement: Sql, bindings?: Bindings): Awaitable<unknown>;
  rows(statement: Sql, bindings?: Bindings): Awaitable<unknown[][]>;
  /** Runs a statement that returns nothing, and gives the number of rows that it changed. */
  run(statement: Sql, bindings?: Bindings): Awaitable<number>;
}

export interface Transaction extends Session {
  /** Runs a part of the transaction that is undone alone if it throws. */
  savepoint<T>(work: () => Promise<T>): Promise<T>;
}

export interface Store {
  readonly dialect: Dialect;
  /** Runs one statement on what has been committed. */
  value(statement: Sql, bindings?: Bindings): Awaitable<unknown>;
  /** Runs several statements on one snapshot. */
  read<T>(work: (session: Session) => Promise<T>): Promise<T>;
  /**
   * Runs one transaction, which is undone if `work` throws. `work` may be run again, if the commit must be
   * retried. `committed` is called in commit order.
   */
  write<T>(work: (transaction: Transaction) => Promise<T>, options?: WriteOptions<T>): Promise<T>;
  /** The lines of the database's plan for a statement. */
  explain(statement: Sql, bindings?: Bindings): Awaitable<string[]>;
  /** A value that changes whenever another program has written to the database. */
  outsideVersion(): Promise<unknown>;
  /** The database as the bytes of an SQLite file. */
  snapshot(): Promise<Uint8Array>;
  /** Waits for the work in hand, then closes. */
  close(): Promise<void>;
}

export interface WriteOptions<T> {
  readonly committed?: (result: T) => void;
  /** For work that is long or cannot be repeated: it shares its commit with no other, and is run once. */
  readonly alone?: boolean;
  /** For work whose statements may be interleaved with those of other such work, to save round trips. */
  readonly independent?: boolean;
}

/** A constraint of the database refused a write. The write layer puts it in the schema's words. */
export class Violation extends Error {
  readonly kind: "unique" | "reference" | "check" | "required";
  /** The columns at fault, or else the name of the index or check, as far as the database says. */
  readonly names: readonly string[];

  constructor(kind: Violation["kind"], names: readonly string[]) {
    super(`A ${kind} constraint failed.`);
    this.kind = kind;
    this.names = names;
  }
}
