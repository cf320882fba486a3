import type { Awaitable } from "../base/awaitable.ts";
import { EngineError } from "../base/engine-error.ts";
import type { Bindings } from "../plan/bindings.ts";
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
  /** Set in the first run of `pipelined` work. */
  readonly pipeline?: Pipeline;
}

/** Queues statements without waiting. They run in order, before the next one that is waited for, or the commit. */
export interface Pipeline {
  /** The function has the statement's rows once it has run. The statement fails if its one value is `refused`. */
  send(statement: Sql, bindings: Bindings, refused?: string): () => unknown[][];
  /** The statement fails unless its first value is this text, or for null, unless it has none. */
  expect(statement: Sql, bindings: Bindings, answer: string | null): void;
}

/** A number that the database worked out does not fit its Int column. The write layer may know which it was. */
export class PastInt extends EngineError {}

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
