import { sql, type Sql } from "../../../sql/sql.ts";
import type { Transaction } from "../../session.ts";
import type { WriteOptions } from "../../store.ts";
import { LOG_POSITION, type Cluster } from "./cluster.ts";
import type { PostgresConnection } from "./connection.ts";
import { Contended, Disconnected } from "./errors.ts";
import { refreshStatistics } from "./statistics.ts";
import { runJobs, type Job, type Outcome } from "./run-jobs.ts";
import { PostgresTransaction } from "./transaction.ts";
import { writeLockKey } from "./write-lock.ts";

/** Past 64 savepoints in a transaction, every reader of the server must look each of them up. */
const MAX_BATCH = 48;
const MAX_ATTEMPTS = 10;
/** A server that is alive gives up the wait for the lock well before this. */
const BEGIN_PATIENCE_MS = 12_000;

const BEGIN = sql`begin`;
const NO_TIMEOUT = sql`set local statement_timeout = 0`;
const BEGIN_WRITING = sql`begin isolation level repeatable read`;
const UNLOCK = sql`select ${LOG_POSITION}, pg_advisory_unlock_all()`;
// A plan is kept, so one that was made while a table was small would scan it all through an import.
const PREFER_INDEXES = sql`set enable_seqscan = off`;
const RELAX = sql`set synchronous_commit = off`;

/** What the feed adds to each transaction, in the round trips that begin and end it. */
export interface Journal {
  readonly opening: Sql;
  append(connection: PostgresConnection, notices: readonly string[]): void;
}

export interface WriterOptions {
  readonly schema: string;
  readonly relaxed: boolean;
  readonly afterBegin: Sql | undefined;
  readonly journal: Journal | undefined;
}

/**
 * Runs an engine's transactions. All engines take turns by one lock, so their transactions are serial, as on
 * SQLite, and never conflict. Those that wait together share a turn and a commit, each in a savepoint. Only
 * another program can change a row under one of them; PostgreSQL then says so, and it is run again.
 */
export class Writer {
  readonly #cluster: Cluster;
  readonly #options: WriterOptions;
  readonly #lock: Sql;
  readonly #waiting: Job[] = [];
  #connection: PostgresConnection | undefined;
  #draining: Promise<void> | undefined;

  constructor(cluster: Cluster, options: WriterOptions) {
    this.#cluster = cluster;
    this.#options = options;
    this.#lock = sql`select pg_advisory_lock(${writeLockKey(options.schema)})`;
  }

  transact<T>(
    work: (transaction: Transaction) => Promise<T>,
    { committed, alone = false, independent = false }: WriteOptions<T> = {},
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      const finish = (result: unknown): void => {
        resolve(result as T);
        committed?.(result as T);
      };
      this.#waiting.push({ alone, independent, work, resolve: finish, reject });
      this.#draining ??= this.#drain();
    });
  }

  async close(): Promise<void> {
    await this.#draining;
    await this.#connection?.end();
  }

  async #drain(): Promise<void> {
    do {
      // Requests that have already arrived are read first, so that they can share the commit.
      await new Promise((resolve) => setImmediate(resolve));
      const end = this.#waiting.findIndex(({ alone }, index) => alone || index === MAX_BATCH);
      await this.#commitTogether(this.#waiting.splice(0, end === -1 ? MAX_BATCH : Math.max(end, 1)));
    } while (this.#waiting.length > 0);
    this.#connection?.idle();
    this.#draining = undefined;
  }

  async #commitTogether(batch: readonly Job[], attempt = 1): Promise<void> {
    let stage: "beginning" | "working" | "committing" = "beginning";
    let connection: PostgresConnection | undefined;
    let outcomes: Outcome[] = [];
    try {
      connection = await this.#connected();
      const transaction = await this.#begin(connection);
      stage = "working";
      outcomes = await runJobs(batch, transaction, connection);
      if (connection.lost) throw new Disconnected();
      connection.liftTimeout();
      this.#options.journal?.append(connection, transaction.notices);
      connection.commit();
      stage = "committing";
      connection.defer(UNLOCK);
      // A long transaction has as many references to check now.
      this.#cluster.saw(await connection.flush(batch[0]!.alone ? Infinity : undefined));
    } catch (error) {
      const { lost = false, contended = false, committed = false } = connection ?? {};
      await this.#abandon(connection);
      if (committed) return outcomes.forEach((settle) => settle());
      const repeatable = stage === "beginning" || !batch[0]!.alone;
      const fail = (reason: unknown): void => batch.forEach(({ reject }) => reject(reason));

      if (lost && stage === "committing") return fail(unknownOutcome());
      if (lost)
        return repeatable && attempt === 1 ? this.#commitTogether(batch, 2) : fail(new Disconnected());
      if (stage === "beginning") return fail(error);
      if (batch.length > 1) {
        // There is no telling which of them spoiled the commit, so each tries again alone.
        for (const job of batch) await this.#commitTogether([job]);
        return;
      }
      if (!contended) return fail(error);
      if (!repeatable || attempt === MAX_ATTEMPTS) return fail(new Contended());
      await new Promise((resolve) => setTimeout(resolve, Math.random() * attempt ** 2));
      return this.#commitTogether(batch, attempt + 1);
    }
    if (batch[0]!.alone) await refreshStatistics(connection);
    for (const settle of outcomes) settle();
  }

  async #connected(): Promise<PostgresConnection> {
    if (this.#connection && !this.#connection.lost) return this.#connection.busy();
    void this.#connection?.end();
    const connection = (this.#connection = await this.#cluster.connect());
    connection.defer(PREFER_INDEXES);
    if (this.#options.relaxed) connection.defer(RELAX);
    await connection.flush();
    return connection;
  }

  /** The lock is taken in a transaction of its own, since a snapshot from before it would miss the last turn. */
  async #begin(connection: PostgresConnection): Promise<PostgresTransaction> {
    connection.begin(BEGIN);
    connection.defer(NO_TIMEOUT);
    connection.defer(this.#lock);
    connection.commit();
    connection.begin(BEGIN_WRITING);
    if (this.#options.afterBegin) connection.defer(this.#options.afterBegin);
    if (this.#options.journal) connection.defer(this.#options.journal.opening);
    return new PostgresTransaction(connection, await connection.flush(BEGIN_PATIENCE_MS));
  }

  /** Whatever goes wrong here, the lock must not be kept. */
  async #abandon(connection: PostgresConnection | undefined): Promise<void> {
    if (!connection) return;
    connection.rollBack();
    connection.liftTimeout();
    connection.defer(UNLOCK);
    await connection.flush().catch(() => void connection.end());
  }
}

function unknownOutcome(): Disconnected {
  return new Disconnected(
    "The connection to the database was lost during the commit, so all of the operation was stored or none of it. Check before trying again.",
  );
}
