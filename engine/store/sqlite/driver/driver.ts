import type { Awaitable } from "../../../base/awaitable.ts";

/** One open SQLite connection, native or in WebAssembly. Its errors carry SQLite's name for the cause as `code`. */
export interface Driver {
  prepare(text: string): Prepared;
  /** Runs statements that bind nothing. */
  exec(text: string): void;
  /** An `arity` of -1 takes any number of arguments. */
  define(
    name: string,
    arity: number,
    deterministic: boolean,
    compute: (...values: unknown[]) => unknown,
  ): void;
  defineAggregate<State>(name: string, aggregate: Aggregate<State>): void;
  /** Off, it lets statements write to `sqlite_schema`. */
  setDefensive?(on: boolean): void;
  readonly inTransaction: boolean;
  /** The whole database, as the bytes of a file. */
  serialize(): Uint8Array;
  /** A connection of the same kind, to a copy in memory. */
  copy(): Awaitable<Driver>;
  close(): void;
}

export interface Prepared {
  value(values: unknown[]): unknown;
  rows(values: unknown[]): unknown[][];
  run(values: unknown[]): number;
}

export interface Aggregate<State> {
  start(): State;
  step(state: State, value: unknown): void;
  finish(state: State): unknown;
}
