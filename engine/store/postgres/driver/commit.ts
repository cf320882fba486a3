import { joined, sql, type Sql } from "../../../sql/sql.ts";
import { LOG_POSITION, type Cluster } from "./cluster.ts";
import type { PostgresConnection } from "./connection.ts";
import { Disconnected, locked, type Refusal } from "./errors.ts";
import { FrozenEngines } from "./frozen-engines.ts";
import { isComplete, runJobs, type Job, type Outcome } from "./run-jobs.ts";
import { setting } from "./settings.ts";
import { refreshStatistics } from "./statistics.ts";
import { PostgresTransaction, type FeedSteps } from "./transaction.ts";
import { gateLockKey, writeLockKey } from "./write-lock.ts";

/** How long a statement waits for a row before its work steps aside, so that it holds up no other. */
const ROW_WAIT_MS = 250;
/** The same where others share its round trip. */
const SHARED_ROW_WAIT_MS = 25;
/** A connection that has been silent so long is tried before it carries a commit, whose loss leaves a doubt. */
const TRUSTED_MS = 10_000;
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
  readonly feed: FeedSteps | undefined;
}

/** How an attempt ended. */
export type Attempt = { readonly outcomes: readonly Outcome[] } | Failure;

export interface Failure {
  readonly error: unknown;
  readonly stage: "beginning" | "working" | "committing";
  readonly lost: boolean;
  readonly contended: boolean;
  /** The pipelined work whose statement failed. */
  readonly culprit?: object | undefined;
  readonly refusal?: Refusal | undefined;
}

/** Makes one attempt at running jobs as a transaction. It leaves nothing behind in the session. */
export class Committer {
  readonly #cluster: Cluster;
  readonly #options: CommitOptions;
  readonly #openings: Record<Company, Opening>;
  readonly #settings: Record<"shared" | "hasty" | "patient", Sql>;
  readonly #frozen: FrozenEngines;
  #lastCommit: Promise<unknown> = Promise.resolve();

  constructor(cluster: Cluster, options: CommitOptions) {
    this.#cluster = cluster;
    this.#options = options;
    this.#frozen = new FrozenEngines(options.schema);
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
      shared: sql`select ${setting({ ...always, lock_timeout: SHARED_ROW_WAIT_MS })}`,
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
    let hasLocks = false;
    try {
      const transaction = await this.#begin(connection, company, jobs, () => (hasLocks = true));
      stage = "working";
      outcomes = await runJobs(jobs, transaction, connection);
      if (connection.lost) throw new Disconnected();
      this.#end(connection, transaction);
      stage = "committing";
      // A long transaction has as many references to check now.
      this.#cluster.saw(await this.#inOrder(() => connection.flush(alone ? Infinity : undefined)));
    } catch (error) {
      const { lost, contended, committed, shortOfCommit, culprit, refusal } = connection;
      if (stage === "committing") jobs[0]!.refusal = connection.refusal;
      connection.rollBack();
      await connection.flush().catch(() => void connection.end());
      if (committed) return { outcomes };
      if (refusal === "locked") await this.#frozen.endTransactions(connection);
      // Where others may run meanwhile, no lock is waited for: the work runs again, in turn.
      if (!hasLocks && refusal === "locked")
        return { error: locked(), stage: "beginning", lost, contended: company === "any" };
      return { error, stage: shortOfCommit ? "working" : stage, lost, contended, culprit, refusal };
    }
    if (alone) await refreshStatistics(connection);
    return { outcomes };
  }

  /** All of this travels with the first statement, unless a lock is waited for and the work has yet to start. */
  async #begin(
    connection: PostgresConnection,
    company: Company,
    jobs: readonly Job[],
    onLocks: () => void,
  ): Promise<PostgresTransaction> {
    const { afterBegin, feed, lockTimeout } = this.#options;
    const { before, after } = this.#openings[company];
    if (before.length > 0) {
      connection.begin(BEGIN);
      connection.clearTimeout();
      for (const statement of before) connection.defer(statement);
      connection.commit();
      connection.allow(lockTimeout ? 2 * lockTimeout + GRACE_MS : Infinity);
    }
    connection.begin(BEGIN_SERIALIZABLE);
    connection.ask(after, onLocks);
    const isShared = jobs.length > 1 && jobs.every(isComplete);
    connection.defer(this.#settings[jobs[0]!.alone ? "patient" : isShared ? "shared" : "hasty"]);
    if (afterBegin) connection.defer(afterBegin);
    const transaction = new PostgresTransaction(connection, feed);
    if (before.length > 0 && !jobs[0]!.pipelined) await connection.flush(0);
    else if (isComplete(jobs[0]!) && Date.now() - connection.answeredAt > TRUSTED_MS)
      await connection.flush();
    return transaction;
  }

  #end(connection: PostgresConnection, { notices }: PostgresTransaction): void {
    const { feed } = this.#options;
    connection.liftTimeout();
    if (feed && notices.length > 0) {
      // A check may wait for a row, which it must not do under the lock that every commit needs.
      connection.defer(CHECK_REFERENCES);
      connection.defer(this.#settings.patient);
      feed.append(connection, notices);
    }
    connection.commit();
    connection.defer(POSITION);
  }

  /** With no feed, subscribers hear of commits in the order of the replies, so one is sent at a time. */
  #inOrder(commit: () => Promise<unknown>): Promise<unknown> {
    if (this.#options.feed) return commit();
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
