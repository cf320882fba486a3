import type { PostgresConnection } from "./connection.ts";
import { isServerFull } from "./errors.ts";

const IDLE_MS = 60_000;
/** How long a server that refused a connection is not asked for more. */
const FULL_MS = 2000;
/** How often, and how long, a pool that has no connection at all asks such a server. */
const ASK_AGAIN_MS = 200;
const PATIENCE_MS = 8000;

export type Use = "read" | "write";

interface Waiter {
  readonly use: Use;
  readonly since: number;
  readonly resolve: (connection: PostgresConnection) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Connections to one server, made as they are needed. Where the server has room for no more, requests wait for
 * those that there are. Neither reads nor writes get them all, so that slow ones of one kind do not stop the other.
 */
export class Pool {
  readonly #size: number;
  readonly #connect: () => Promise<PostgresConnection>;
  readonly #idle: { connection: PostgresConnection; since: number }[] = [];
  readonly #waiting: Record<Use, Waiter[]> = { read: [], write: [] };
  readonly #lent: Record<Use, number> = { read: 0, write: 0 };
  #sweeper: NodeJS.Timeout | undefined;
  #connecting = 0;
  #fullUntil = 0;
  #closed = false;

  constructor(size: number, connect: () => Promise<PostgresConnection>) {
    this.#size = size;
    this.#connect = connect;
  }

  async borrow<T>(use: Use, work: (connection: PostgresConnection) => Promise<T>): Promise<T> {
    const connection = await new Promise<PostgresConnection>((resolve, reject) => {
      this.#waiting[use].push({ use, since: Date.now(), resolve, reject });
      this.#serve();
    });
    try {
      return await work(connection);
    } finally {
      this.#lent[use]--;
      // What ended one connection has most likely ended the others.
      if (connection.lost) void this.#endIdle(Infinity);
      this.#keep(connection);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#sweeper);
    await this.#endIdle(Infinity);
  }

  get #open(): number {
    return this.#idle.length + this.#lent.read + this.#lent.write;
  }

  #keep(connection: PostgresConnection): void {
    this.#idle.push({ connection, since: Date.now() });
    connection.idle();
    this.#serve();
    if (this.#closed) void this.#endIdle(Infinity);
  }

  #serve(): void {
    const { read, write } = this.#waiting;
    while (this.#idle.length > 0) {
      if (this.#idle.at(-1)!.connection.lost) {
        void this.#idle.pop()!.connection.end();
        continue;
      }
      const [mayRead, mayWrite] = [this.#wanted("read") > 0, this.#wanted("write") > 0];
      if (!mayRead && !mayWrite) return;
      const waiter = (mayRead && (!mayWrite || read[0]!.since < write[0]!.since) ? read : write).shift()!;
      this.#lent[waiter.use]++;
      waiter.resolve(this.#idle.pop()!.connection.busy());
    }
    const most = Date.now() < this.#fullUntil ? 1 : this.#size;
    const needed = Math.min(this.#wanted("read") + this.#wanted("write"), most - this.#open);
    while (this.#connecting < needed) void this.#grow();
  }

  /** How many of those who wait may have a connection now. */
  #wanted(use: Use): number {
    return Math.min(this.#waiting[use].length, this.#size - 1 - this.#lent[use]);
  }

  async #grow(): Promise<void> {
    this.#connecting++;
    this.#sweeper ??= setInterval(() => void this.#endIdle(Date.now() - IDLE_MS), IDLE_MS / 4).unref();
    try {
      const connection = await this.#connect();
      this.#connecting--;
      this.#keep(connection);
    } catch (error) {
      const full = isServerFull(error);
      this.#fullUntil = Date.now() + FULL_MS;
      if (full && this.#open === 0) await new Promise((resolve) => setTimeout(resolve, ASK_AGAIN_MS));
      this.#connecting--;
      if (this.#open + this.#connecting === 0) {
        this.#refuse(full ? Date.now() - PATIENCE_MS : Infinity, error);
        if (!full) this.#fullUntil = 0;
      }
      this.#serve();
      setTimeout(() => this.#serve(), FULL_MS + ASK_AGAIN_MS).unref();
    }
  }

  #refuse(before: number, error: unknown): void {
    for (const waiters of Object.values(this.#waiting))
      while (waiters.length > 0 && waiters[0]!.since < before) waiters.shift()!.reject(error);
  }

  #endIdle(before: number): Promise<unknown> {
    const old = this.#idle.splice(0, this.#idle.filter(({ since }) => since < before).length);
    return Promise.all(old.map(({ connection }) => connection.end()));
  }
}
