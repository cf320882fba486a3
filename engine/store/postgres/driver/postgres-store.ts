import { giving, NO_BINDINGS, type Bindings } from "../../../plan/bindings.ts";
import { badInput, EngineError } from "../../../base/engine-error.ts";
import { isAdopted, type Dialect } from "../../../sql/dialect.ts";
import { sql, type Sql } from "../../../sql/sql.ts";
import { checkStillServes } from "../../migrate/still-serves.ts";
import type { Session, Transaction } from "../../session.ts";
import type { Commits, Store, WriteOptions } from "../../store.ts";
import { LOG_POSITION, type Cluster } from "./cluster.ts";
import { commitsIn, CURRENT_VERSION, SINCE_VERSION } from "./commit-log.ts";
import type { PostgresConnection } from "./connection.ts";
import { Retryable } from "./errors.ts";
import type { PostgresFeed } from "./feed.ts";
import type { Writer } from "./writer.ts";

const PROBE_PATIENCE_MS = 5000;

const RECORDED_MODEL = sql`select model from _sdlite`;
const BEGIN_READING = sql`begin isolation level repeatable read, read only`;
// The snapshot changes with each transaction on the server that has written anything.
const VERSION = sql`select pg_current_snapshot()::text || ' ' || ${LOG_POSITION}`;

export class PostgresStore implements Store {
  readonly dialect: Dialect;
  /** Absent from an adopted database, which has no table for it. */
  readonly feed: PostgresFeed | undefined;
  readonly shared = true;
  /** Another program's triggers and cascades would make every guess unsafe. */
  readonly pipelines: boolean;
  readonly #cluster: Cluster;
  readonly #writer: Writer;
  /** The model that was recorded when the database was opened. An adopted one has none. */
  readonly #model: string | undefined;
  #version: string | undefined;
  #reads = 0;
  #whenIdle: (() => void) | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    dialect: Dialect,
    cluster: Cluster,
    writer: Writer,
    feed: PostgresFeed | undefined,
    model: string | undefined,
  ) {
    this.#model = model;
    this.dialect = dialect;
    this.pipelines = !isAdopted(dialect);
    this.feed = feed;
    this.#cluster = cluster;
    this.#writer = writer;
  }

  /** A statement that is no operation's, such as the health check's, goes to the primary. */
  value(statement: Sql, bindings?: Bindings): Promise<unknown> {
    if (!bindings) return this.#probe(statement);
    return this.#counted(this.#cluster.read((connection) => connection.value(statement, bindings)));
  }

  read<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.#counted(this.#cluster.read((connection) => onSnapshot(connection, work)));
  }

  write<T>(work: (transaction: Transaction) => Promise<T>, options?: WriteOptions<T>): Promise<T> {
    return this.#writer.transact(work, options);
  }

  explain(statement: Sql, bindings?: Bindings): Promise<string[]> {
    return this.#counted(this.#cluster.onPrimary((connection) => connection.explain(statement, bindings)));
  }

  async outsideVersion(): Promise<unknown> {
    const [snapshot, logPosition] = ((await this.#probe(VERSION)) as string).split(" ");
    if (snapshot !== this.#version) this.#cluster.saw(logPosition);
    return (this.#version = snapshot);
  }

  async checkHealth(): Promise<void> {
    const model = await this.#probe(this.#model === undefined ? sql`select null` : RECORDED_MODEL);
    checkStillServes(this.#model, (model ?? undefined) as string | undefined);
  }

  /** An adopted table may have a policy that reads the time, or be a foreign one, and so change with no commit. */
  currentVersion(): Promise<unknown> | undefined {
    if (isAdopted(this.dialect) || !this.feed) return undefined;
    return this.#probe(CURRENT_VERSION).then(
      (version) => version ?? undefined,
      () => undefined,
    );
  }

  commitsSince(version: unknown): Promise<Commits | undefined> {
    return this.#probe(SINCE_VERSION, giving(NO_BINDINGS, [version]))
      .then((reply) => commitsIn(reply as string, version as string, this.feed!.model))
      .catch(() => undefined);
  }

  snapshot(): Promise<Uint8Array> {
    return needsSqlite("snapshot");
  }

  fork(): Promise<Store> {
    return needsSqlite("fork");
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    if (this.#reads > 0) await new Promise<void>((resolve) => (this.#whenIdle = resolve));
    await this.#writer.close();
    await this.feed?.close();
    await this.#cluster.close();
  }

  #probe(statement: Sql, bindings?: Bindings): Promise<unknown> {
    return this.#counted(
      this.#cluster.onPrimary((connection) => {
        connection.defer(statement, bindings);
        return connection.flush(PROBE_PATIENCE_MS);
      }),
    );
  }

  async #counted<T>(read: Promise<T>): Promise<T> {
    this.#reads++;
    try {
      return await read;
    } finally {
      if (--this.#reads === 0) this.#whenIdle?.();
    }
  }
}

/** The work may have sent its results on already, so it is run again only if the transaction could not begin. */
async function onSnapshot<T>(
  connection: PostgresConnection,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  connection.begin(BEGIN_READING);
  try {
    await connection.flush();
    return await work(connection).catch((error: unknown) => {
      throw error instanceof Retryable ? new EngineError(error.code, error.message) : error;
    });
  } finally {
    connection.rollBack();
    await connection.flush().catch(() => void connection.end());
  }
}

function needsSqlite(member: string): Promise<never> {
  return Promise.reject(
    badInput(
      `${member}() needs SQLite. Copy a PostgreSQL database with pg_dump or CREATE DATABASE … TEMPLATE.`,
    ),
  );
}
