import { limitExceeded, type Budget } from "../../../base/limits.ts";
import { LONGEST_TIMER_MS } from "../../../base/longest-timer.ts";
import type { ReaderReply, ReaderRequest } from "./reader-protocol.ts";

/** A thread that has had no work for so long ends, and gives its memory back. */
const IDLE_MS = 20_000;

export interface ReaderThread {
  /** Why it can do no more work, once that is so. */
  failure: Error | undefined;
  ask(request: ReaderRequest): Promise<ReaderReply>;
  close(): Promise<void>;
}

/** The use of a thread. One that is not `long` is only for a statement that is given up after a moment. */
export interface Lease {
  readonly thread: ReaderThread;
  readonly long: boolean;
  release(): void;
}

type Waiter = (long: boolean) => void;

interface Share {
  readonly waiting: Set<Waiter>;
  /** Those of the waiting for whom a brief turn may do. */
  readonly hopeful: Set<Waiter>;
  long: number;
  brief: number;
}

/**
 * Shares a few threads among callers, who take turns. Long work never has the last thread, and one caller's has at
 * most half of the others. Beyond that a caller may use one thread briefly, so that people who share an address do
 * not wait for each other's slow queries.
 */
export class ReaderPool {
  readonly #start: () => ReaderThread;
  readonly #size: number;
  /** Callers with work, those who have waited longest for a turn first. */
  readonly #shares = new Map<string | undefined, Share>();
  readonly #idle = new Map<ReaderThread, ReturnType<typeof setTimeout>>();
  readonly #ending = new Set<Promise<void>>();
  #busy = 0;
  #long = 0;

  /** `size` is at least 3. Threads are started as they are needed. */
  constructor(start: () => ReaderThread, size: number) {
    this.#start = start;
    this.#size = size;
  }

  hasWorkOf(callerId: string | undefined): boolean {
    return this.#shares.size > 0 && this.#shares.has(callerId);
  }

  /** Waits for a turn, until the operation's time is up. */
  async acquire({ callerId, deadline, limits }: Budget, needsLong: boolean): Promise<Lease> {
    const share = this.#shares.get(callerId) ?? { waiting: new Set(), hopeful: new Set(), long: 0, brief: 0 };
    this.#shares.set(callerId, share);

    const long = await new Promise<boolean>((resolve, reject) => {
      const giveUp = (): void => {
        share.waiting.delete(waiter);
        share.hopeful.delete(waiter);
        this.#dispatch();
        reject(limitExceeded(limits, "timeout"));
      };
      const timer = setTimeout(giveUp, Math.min(deadline - Date.now() + 1, LONGEST_TIMER_MS));
      const waiter: Waiter = (isLong) => {
        clearTimeout(timer);
        resolve(isLong);
      };
      if (!needsLong) share.hopeful.add(waiter);
      share.waiting.add(waiter);
      this.#dispatch();
    });

    let thread: ReaderThread | undefined;
    const release = (): void => {
      if (thread) this.#rest(thread);
      this.#count(share, long, -1);
      this.#sendToBack(callerId, share);
      this.#dispatch();
    };
    try {
      return { thread: (thread = this.#takeIdle() ?? this.#start()), long, release };
    } catch (error) {
      release();
      throw error;
    }
  }

  /** Call it once no lease is out. */
  async close(): Promise<void> {
    for (const thread of this.#idle.keys()) this.#end(thread);
    await Promise.all(this.#ending);
  }

  #dispatch(): void {
    for (const [callerId, share] of this.#shares) {
      if (share.waiting.size + share.long + share.brief === 0) this.#shares.delete(callerId);
      while (this.#busy < this.#size) {
        const long = this.#long < this.#size - 1 && share.long < (this.#size - 1) >> 1;
        const [waiter] = long ? share.waiting : share.brief === 0 ? share.hopeful : [];
        if (!waiter) break;
        share.waiting.delete(waiter);
        share.hopeful.delete(waiter);
        this.#count(share, long, 1);
        waiter(long);
      }
    }
  }

  #count(share: Share, long: boolean, change: number): void {
    this.#busy += change;
    share[long ? "long" : "brief"] += change;
    if (long) this.#long += change;
  }

  #sendToBack(callerId: string | undefined, share: Share): void {
    this.#shares.delete(callerId);
    this.#shares.set(callerId, share);
  }

  /** The one that worked last, so that the others can end. */
  #takeIdle(): ReaderThread | undefined {
    const thread = [...this.#idle.keys()].at(-1);
    if (!thread) return undefined;
    clearTimeout(this.#idle.get(thread));
    this.#idle.delete(thread);
    return thread;
  }

  #rest(thread: ReaderThread): void {
    if (thread.failure) return this.#end(thread);
    this.#idle.set(thread, setTimeout(() => this.#end(thread), IDLE_MS).unref());
  }

  #end(thread: ReaderThread): void {
    clearTimeout(this.#idle.get(thread));
    this.#idle.delete(thread);
    const ending = thread.close().then(() => void this.#ending.delete(ending));
    this.#ending.add(ending);
  }
}
