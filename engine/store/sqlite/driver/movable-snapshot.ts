import type { Awaitable } from "../../../base/awaitable.ts";
import type { Bindings } from "../../../plan/bindings.ts";
import type { Sql } from "../../../sql/sql.ts";
import type { Session } from "../../session.ts";
import type { Connection } from "./connection.ts";
import type { Lease } from "./reader-pool.ts";
import { ELSEWHERE, type Read, type SlowReads } from "./slow-reads.ts";

/**
 * A snapshot that is read by several statements, of which the slow ones go to a reader thread. Two connections cannot
 * be told to share a snapshot. They have the same one if nothing was committed between their beginnings.
 */
export class MovableSnapshot implements Session {
  readonly #connection: Connection;
  readonly #slowReads: SlowReads;
  readonly #isCurrent: () => boolean;
  /** Whether anything has been read, which later statements must agree with. */
  #used = false;
  /** Set where the thread has a later snapshot than the connection, and so must run every statement. */
  #threadOnly = false;
  #lease: Promise<Lease | undefined> | undefined;
  /** The thread takes one statement at a time. */
  #last: Promise<unknown> = Promise.resolve();

  /** `isCurrent` says whether nothing has been committed since the connection's transaction began. */
  constructor(connection: Connection, slowReads: SlowReads, isCurrent: () => boolean) {
    this.#connection = connection;
    this.#slowReads = slowReads;
    this.#isCurrent = isCurrent;
  }

  value(statement: Sql, bindings?: Bindings): Awaitable<unknown> {
    return this.#read("value", statement, bindings);
  }

  rows(statement: Sql, bindings?: Bindings): Awaitable<unknown[][]> {
    return this.#read("rows", statement, bindings) as Awaitable<unknown[][]>;
  }

  run(statement: Sql, bindings?: Bindings): number {
    return this.#connection.run(statement, bindings);
  }

  /** Gives the thread back, if it took one. */
  async end(): Promise<void> {
    await this.#last;
    const lease = await this.#lease?.catch(() => undefined);
    if (lease) await giveBack(lease);
  }

  #read(method: Read["method"], statement: Sql, bindings: Bindings | undefined): Awaitable<unknown> {
    if (!bindings?.budget) {
      this.#used = true;
      return this.#connection[method](statement, bindings);
    }
    const read = { method, statement, bindings, budget: bindings.budget };
    const result = this.#threadOnly ? ELSEWHERE : this.#slowReads.attempt(this.#connection, read);
    if (result !== ELSEWHERE) {
      this.#used = true;
      return result;
    }
    const moved = this.#last.then(() => this.#move(read));
    this.#last = moved.catch(() => {});
    return moved;
  }

  async #move(read: Read): Promise<unknown> {
    const lease = await (this.#lease ??= this.#join(read));
    const result = lease ? await this.#slowReads.runOn(lease, read) : ELSEWHERE;
    if (result === ELSEWHERE && !this.#used) this.#threadOnly = false;
    this.#used = true;
    return result === ELSEWHERE ? this.#connection[read.method](read.statement, read.bindings) : result;
  }

  /** A thread in a transaction, or undefined where it could not have the snapshot that has been read from. */
  async #join({ budget }: Read): Promise<Lease | undefined> {
    if (this.#used && !this.#isCurrent()) return undefined;
    const lease = await this.#slowReads.lease(budget, true);
    if (!lease) return undefined;
    const begun =
      (await tell(lease, "run", "begin")) && (await tell(lease, "value", "pragma schema_version"));
    if (begun && this.#isCurrent()) return lease;
    this.#threadOnly = begun && !this.#used;
    if (this.#threadOnly) return lease;
    await giveBack(lease);
    return undefined;
  }
}

async function tell({ thread }: Lease, method: "run" | "value", text: string): Promise<boolean> {
  return (await thread.ask({ method, text, values: [], slice: Infinity })).kind === "done";
}

async function giveBack(lease: Lease): Promise<void> {
  await tell(lease, "run", "rollback");
  lease.release();
}
