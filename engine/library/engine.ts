/// <reference lib="esnext.disposable" preserve="true" />
import type { GraphQLSchema } from "graphql";
import type { Data } from "../features/data/load.ts";
import type { ListenOptions } from "../base/listen-options.ts";
import type { EngineOptions } from "../base/options.ts";
import type { Claims } from "../plan/caller.ts";
import type { Controls } from "./controls/controls.ts";
import type { Execute, Subscribe } from "./operations.ts";

export interface OpenOptions extends EngineOptions {
  /** The schema's text. */
  readonly schema: string;
  /** Rows, or the path of a data file, loaded if the database is empty. */
  readonly load?: Data | string | undefined;
}

/** These shape or guard a generated API. */
export const NOT_FOR_MOCKS = [
  "prefix",
  "federation",
  "readOnly",
  "replica",
  "poolSize",
  "listenUrl",
  "adminRole",
  "implicitAllow",
  "cache",
] as const;

export interface MockOptions extends Omit<EngineOptions, (typeof NOT_FOR_MOCKS)[number]> {
  /** A whole API: its SDL, or the result of an introspection query as text or as an object. */
  readonly schema: string | object;
  /** Rows or a response, or the path of a JSON file of them, loaded if the database is empty. */
  readonly load?: object | string | undefined;
}

export interface SeedOptions {
  /** How many rows to make of each type. */
  readonly count?: number | undefined;
  /** The same seed gives the same rows. */
  readonly randomSeed?: number | undefined;
}

export interface Transaction {
  readonly execute: Execute;
}

/** What `engine.listen` gives. */
export interface Server extends AsyncDisposable {
  /** The API's URL, such as `http://127.0.0.1:4000/graphql`. */
  readonly url: string;
  /** Finishes the running requests and hangs up on subscribers. The engine stays open. */
  close(): Promise<void>;
}

/** What `engine.as` gives. Every operation runs as its caller, whatever `auth` the options name. */
export type CallerEngine = Pick<Engine, "execute" | "subscribe" | "fetch" | "transaction">;

/** Every member is bound, so `engine.fetch` and the others can be passed on alone. */
export interface Engine extends Controls, AsyncDisposable {
  readonly execute: Execute;
  readonly subscribe: Subscribe;
  /** The engine for one caller. Unlike in `auth`, `undefined` is anonymous here, as `null` is. */
  as(claims: Claims | null | undefined): CallerEngine;
  /**
   * The claims of an `Authorization` header, judged as the server judges it, for `as` or `context.auth`. Null where there
   * is no header. It rejects with `UNAUTHENTICATED` for a token that is bad, expired or logged out.
   */
  authenticate(authorization: string | null | undefined): Promise<Claims | null>;
  /** Commits all the operations of `work`, or none: if it throws or one of them fails, this rejects. */
  transaction<T>(work: (transaction: Transaction) => T | Promise<T>): Promise<T>;
  /** An executable schema for another server. The caller is `context.auth`, and anonymous without it. */
  readonly schema: GraphQLSchema;
  /** The warnings about the schema and the hooks, as `engine check` prints them. */
  readonly warnings: readonly string[];
  /** The HTTP endpoint, with no socket. It treats callers as the server does. */
  fetch(input: Request | URL | string, init?: RequestInit): Promise<Response>;
  /** Serves the engine on a socket as `serve` does, until the server or the engine is closed. It needs Node. */
  listen(options?: ListenOptions): Promise<Server>;
  /** Stores all the rows of a data file, or none. */
  load(data: Data): Promise<void>;
  /** Fills the database with believable rows. */
  seed(options?: SeedOptions): Promise<void>;
  /** Runs the jobs and schedules that are due, and waits for those that are running. Counts how they ended. */
  runJobs(): Promise<{ readonly succeeded: number; readonly failed: number }>;
  /** An independent copy in memory, which must be closed too. */
  fork(): Promise<Engine>;
  /** The database as the bytes of an SQLite file, which `db` accepts. */
  snapshot(): Promise<Uint8Array>;
  /** Waits for running operations, ends subscriptions, and closes the database. */
  close(): Promise<void>;
}
