import { joined, sql, type Sql } from "../../../sql/sql.ts";
import { LOG_POSITION, type Cluster } from "./cluster.ts";
import type { PostgresConnection } from "./connection.ts";
import { Disconnected } from "./errors.ts";
import { runJobs, type Job, type Outcome } from "./run-jobs.ts";
import { setting } from "./settings.ts";
import { refreshStatistics } from "./statistics.ts";
import { PostgresTransaction, type Journal } from "./transaction.ts";
import { gateLockKey, writeLockKey } from "./write-lock.ts";

/** How long a statement waits for a row before its work steps aside, so that it holds up no other. */
const ROW_WAIT_MS = 250;
/** A server that is alive gives up the wait for a lock this much sooner than the engine does. */
const GRACE_MS = 4000;

const BEGIN = sql`begin isolation level read committed`;
const BEGIN_SERIALIZABLE = sql`begin isolation level serializable`;
const CHECK_REFERENCES = sql`set constraints all immediate`;
const POSITION = sql`select ${LOG_POSITION}`;

/** Which other transactions of the engines may run meanwhile: any, those that take no turn, or none. */
export type Company = "any" | "turn" | "none";

export interface CommitOptions {
  readonly schema: string;
  readonly relaxed: boolean;
  /** The session's `lock_timeout` in milliseconds, or 0 for none. */
  readonly lockTimeout: number;
  readonly afterBegin: Sql | undefined;
  readonly journal: Journal | undefined;
}

/** How an attempt ended. */
export type Attempt = { readonly outcomes: readonly Outcome[] } | Failure;

export interface Failure {
  readonly error: unknown;
  readonly stage: "beginning" | "working" | "committing";
  readonly lost: boolean;
  readonly contended: boolean;
}

/** Makes one attempt at running jobs as a transaction. It leaves nothing behind in the session. */
export class Committer {
  readonly #cluster: Cluster;
  readonly #options: CommitOptions;
  readonly #openings: Record<Company, Opening>;
  readonly #settings: Record<"hasty" | "patient", Sql>;
  #lastCommit: Promise<unknown> = Promise.resolve();

  constructor(cluster: Cluster, options: CommitOptions) {
    this.#cluster = cluster;
    this.#options = options;
    const [gate, turn] = [gateLockKey(options.schema), writeLockKey(options.schema)];
    this.#openings = {
      // It does not wait, since its snapshot would then be older than the migration that it waited for.
      any: {
        before: [],
        after: sql`select ${setting({ lock_timeout: 1 })}, pg_advisory_xact_lock_shared(${gate})`,
      },
      turn: lockingFirst([sql`_shared(${gate})`, sql`(${turn})`]),
      none: lockingFirst([sql`(${gate})`, sql`(${turn})`]),
    };
    // A plan is kept, so one that was made while a table was small would scan it all through an import. A scan
    // would also conflict with every write to its table.
    const always = { enable_seqscan: "off", ...(options.relaxed && { synchronous_commit: "off" }) };
    this.#settings = {
      hasty: sql`select ${setting({ ...always, lock_timeout: ROW_WAIT_MS })}`,
      patient: sql`select ${setting({ ...always, lock_timeout: options.lockTimeout })}`,
    };
  }

  async attempt(jobs: readonly Job[], company: Company): Promise<Attempt> {
    try {
      return await this.#cluster.write((connection) => this.#attemptOn(connection, jobs, company));
    } catch (error) {
      return { error, stage: "beginning", lost: error instanceof Disconnected, contended: false };
    }
  }

  async #attemptOn(connection: PostgresConnection, jobs: readonly Job[], company: Company): Promise<Attempt> {
    const { alone } = jobs[0]!;
    let stage: Failure["stage"] = "beginning";
    let outcomes: Outcome[] = [];
    try {
      const transaction = await this.#begin(connection, company, alone);
      stage = "working";
      outcomes = await runJobs(jobs, transaction, connection);
      if (connection.lost) throw new Disconnected();
      this.#end(connection, transaction);
      stage = "committing";
      // A long transaction has as many references to check now.
      this.#cluster.saw(await this.#inOrder(() => connection.flush(alone ? Infinity : undefined)));
    } catch (error) {
      const { lost, contended, committed } = connection;
      if (stage === "committing") jobs[0]!.refusal = connection.refusal;
      connection.rollBack();
      await connection.flush().catch(() => void connection.end());
      return committed ? { outcomes } : { error, stage, lost, contended };
    }
    if (alone) await refreshStatistics(connection);
    return { outcomes };
  }

  /** With no lock to wait for, all of this travels with the work's first statement. */
  async #begin(
    connection: PostgresConnection,
    company: Company,
    alone: boolean,
  ): Promise<PostgresTransaction> {
    const { afterBegin, journal, lockTimeout } = this.#options;
    const { before, after } = this.#openings[company];
    if (before.length > 0) {
      connection.begin(BEGIN);
      connection.clearTimeout();
      for (const statement of before) connection.defer(statement);
      connection.commit();
    }
    connection.begin(BEGIN_SERIALIZABLE);
    connection.defer(after);
    connection.defer(this.#settings[alone ? "patient" : "hasty"]);
    if (afterBegin) connection.defer(afterBegin);
    const transaction = new PostgresTransaction(connection, journal);
    if (before.length > 0) await connection.flush(lockTimeout ? 2 * lockTimeout + GRACE_MS : Infinity);
    return transaction;
  }

  #end(connection: PostgresConnection, { notices }: PostgresTransaction): void {
    const { journal } = this.#options;
    connection.liftTimeout();
    if (journal && notices.length > 0) {
      // A check may wait for a row, which it must not do under the lock that every commit needs.
      connection.defer(CHECK_REFERENCES);
      connection.defer(this.#settings.patient);
      journal.append(connection, notices);
    }
    connection.commit();
    connection.defer(POSITION);
  }

  /** With no journal, subscribers hear of commits in the order of the replies, so one is sent at a time. */
  #inOrder(commit: () => Promise<unknown>): Promise<unknown> {
    if (this.#options.journal) return commit();
    return (this.#lastCommit = this.#lastCommit.then(commit, commit));
  }
}

/** The statements that take a transaction's locks, before it begins and just after. */
interface Opening {
  readonly before: readonly Sql[];
  readonly after: Sql;
}

/**
 * A snapshot from before the wait would miss the last turn. So a short transaction waits for the locks, and the
 * session carries them over to the real one. That is all one round trip, which a pooler does not split. Each of
 * `locks` is the end of a call, such as `_shared(1, 2)`.
 */
function lockingFirst(locks: readonly Sql[]): Opening {
  const calls = (name: Sql): Sql => joined(locks.map((lock) => sql`${name}${lock}`));
  const forTransaction = calls(sql`pg_advisory_xact_lock`);
  return {
    before: [sql`select ${forTransaction}`, sql`select ${calls(sql`pg_advisory_lock`)}`],
    after: sql`select ${forTransaction}, ${calls(sql`pg_advisory_unlock`)}`,
  };
}
