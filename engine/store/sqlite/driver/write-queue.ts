import type { Bindings } from "../../../plan/bindings.ts";
import { unavailable } from "../../../base/engine-error.ts";
import { sql, type Sql } from "../../../sql/sql.ts";
import type { Transaction } from "../../session.ts";
import type { Connection } from "./connection.ts";
import { Locked } from "./sqlite-errors.ts";
import type { WriteOptions } from "../../store.ts";
import { whenUnlocked } from "./when-unlocked.ts";

const MAX_BATCH = 256;

const BEGIN = sql`begin immediate`;
const COMMIT = sql`commit`;
const ROLLBACK = sql`rollback`;
const SAVEPOINT = sql`savepoint part`;
const RELEASE = sql`release part`;
const UNDO = sql`rollback to part`;

export interface WrittenFile {
  /** Waits until the requests that have arrived have been read, so that they can share a commit. */
  gather(): Promise<void>;
  /** Throws if a commit would go to a file that has been deleted. */
  checkInPlace(): void;
}

interface Job {
  readonly kind: "shared" | "alone" | "bare";
  readonly work: (transaction: Transaction) => Promise<unknown>;
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Gives one connection to one piece of work at a time. Transactions that wait together are committed together,
 * each in a savepoint of its own, so that they share one wait for the disk.
 */
export class WriteQueue implements Transaction {
  readonly #connection: Connection;
  readonly #file: WrittenFile | undefined;
  readonly #afterBegin: Sql | undefined;
  readonly #waiting: Job[] = [];
  #draining = false;
  /** Whether the connection is in use, and so may show what is not committed. */
  busy = false;
  /** Grows with each commit that this connection may have made. */
  commits = 0;

  constructor(connection: Connection, file?: WrittenFile, afterBegin?: Sql) {
    this.#afterBegin = afterBegin;
    this.#connection = connection;
    this.#file = file;
  }

  transact<T>(
    work: (transaction: Transaction) => Promise<T>,
    { committed, alone }: WriteOptions<T> = {},
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      const finish = (result: unknown): void => {
        resolve(result as T);
        committed?.(result as T);
      };
      this.#enqueue({ kind: alone ? "alone" : "shared", work, resolve: finish, reject });
    });
  }

  /** Runs work that has the connection to itself, outside any transaction. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#enqueue({ kind: "bare", work, resolve: resolve as Job["resolve"], reject });
    });
  }

  value(statement: Sql, bindings?: Bindings): unknown {
    return this.#open().value(statement, bindings);
  }

  rows(statement: Sql, bindings?: Bindings): unknown[][] {
    return this.#open().rows(statement, bindings);
  }

  run(statement: Sql, bindings?: Bindings): number {
    return this.#open().run(statement, bindings);
  }

  async savepoint<T>(work: () => Promise<T>): Promise<T> {
    this.run(SAVEPOINT);
    try {
      const result = await work();
      this.run(RELEASE);
      return result;
    } catch (error) {
      if (this.#connection.driver.inTransaction) {
        this.run(UNDO);
        this.run(RELEASE);
      }
      throw error;
    }
  }

  /** A full disk or a trigger can end the whole transaction. Whatever ran after that would be committed on its own. */
  #open(): Connection {
    if (this.#connection.driver.inTransaction) return this.#connection;
    throw unavailable("The transaction was ended by an earlier failure. Nothing was stored.");
  }

  #enqueue(job: Job): void {
    this.#waiting.push(job);
    if (!this.#draining) void this.#drain();
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    while (this.#waiting.length > 0) {
      if (this.#file) await this.#file.gather();
      const batch = this.#nextBatch();
      const first = batch[0]!;
      if (first.kind !== "bare") {
        await this.#commitTogether(batch);
        continue;
      }
      this.busy = true;
      await first.work(this).then(first.resolve, first.reject);
      this.busy = false;
    }
    this.#draining = false;
  }

  #nextBatch(): Job[] {
    const end = this.#waiting.findIndex(({ kind }, index) => kind !== "shared" || index === MAX_BATCH);
    return this.#waiting.splice(0, end === -1 ? MAX_BATCH : Math.max(end, 1));
  }

  async #commitTogether(batch: readonly Job[]): Promise<void> {
    const outcomes: (() => void)[] = [];
    let begun = false;
    try {
      await whenUnlocked(() => {
        this.#connection.run(BEGIN);
        this.busy = begun = true;
      });
      if (this.#afterBegin) this.#connection.exec(this.#afterBegin);
      for (const { work, resolve, reject } of batch) {
        try {
          const result = await (batch.length === 1 ? work(this) : this.savepoint(() => work(this)));
          outcomes.push(() => resolve(result));
        } catch (error) {
          if (batch.length === 1 || !this.#connection.driver.inTransaction) throw error;
          outcomes.push(() => reject(error));
        }
      }
      this.#file?.checkInPlace();
      await whenUnlocked(() => {
        this.commits++;
        this.run(COMMIT);
      });
    } catch (error) {
      this.#rollBack();
      // A lock is no fault of theirs, and each would wait as long again.
      if (!begun || error instanceof Locked || batch.length === 1)
        return batch.forEach(({ reject }) => reject(error));
      // There is no telling which of them spoiled the commit, so each tries again alone.
      for (const job of batch) await this.#commitTogether([job]);
      return;
    }
    this.busy = false;
    for (const settle of outcomes) settle();
  }

  #rollBack(): void {
    this.busy = false;
    try {
      if (this.#connection.driver.inTransaction) this.#connection.run(ROLLBACK);
    } catch {
      // The failure that led here is the one to report, and SQLite finishes the rollback on its next use.
    }
  }
}
