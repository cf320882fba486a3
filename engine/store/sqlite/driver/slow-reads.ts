import { BoundedCache } from "../../../base/bounded-cache.ts";
import { EngineError } from "../../../base/engine-error.ts";
import type { Budget } from "../../../base/limits.ts";
import type { Bindings } from "../../../plan/bindings.ts";
import { boundValues } from "../../../sql/bound-values.ts";
import type { Sql } from "../../../sql/sql.ts";
import { Outran, questionMark, type Connection } from "./connection.ts";
import type { Lease, ReaderPool } from "./reader-pool.ts";
import type { ReaderRequest } from "./reader-protocol.ts";

/** How long a statement may run on the main thread. It gets less while its caller has others on reader threads. */
const SLICE_MS = 10;
const SHORT_SLICE_MS = 2;
/** How long it may run on a thread that its caller has only briefly. */
const BRIEF_MS = 200;
/** SQLite cannot be stopped while it prepares a statement, which for a longer one may take more than a slice. */
const LONG_TEXT = 50_000;
const REMEMBERED_SQL_LENGTH = 2_000_000;
/** Once a caller's new statement has proved slow, their other new ones start on a thread, for a timeout and this long. */
const WARY_MS = 10_000;
const REMEMBERED_CALLERS = 2000;
/** After a thread has failed, reads stay on the main thread for so long. */
const RETRY_THREADS_MS = 60_000;

/** What a statement was when it last ran. One that is `unmovable` has to run on the main thread. */
type Pace = "quick" | "slow" | "long" | "unmovable";

/** Stands for the result of a statement that must be run on the other kind of thread. */
export const ELSEWHERE = Symbol("elsewhere");

/** A statement of an operation, which has a budget. The engine's own are never moved. */
export interface Read {
  readonly method: "value" | "rows";
  readonly statement: Sql;
  readonly bindings: Bindings;
  readonly budget: Budget;
}

/** Keeps slow statements off the main thread, and remembers which they are. */
export class SlowReads {
  readonly #pool: ReaderPool;
  #paces: BoundedCache<{ pace: Pace }> | undefined;
  #waryUntil: BoundedCache<number> | undefined;
  #noThreadsUntil = 0;

  constructor(pool: ReaderPool) {
    this.#pool = pool;
  }

  /** Runs a statement on the main thread, unless it is known to be slow or proves so. */
  attempt(connection: Connection, { method, statement, bindings, budget }: Read): unknown {
    const { text, operands } = statement.render(questionMark);
    const pace = this.#paces?.get(text)?.pace ?? this.#guessPace(connection, text, budget);
    if (pace === "unmovable" || (this.#noThreadsUntil > 0 && Date.now() < this.#noThreadsUntil))
      return connection[method](statement, bindings);
    if (pace !== "quick") return ELSEWHERE;

    const values = boundValues(operands, bindings);
    const slice = this.#pool.hasWorkOf(budget.callerId) ? SHORT_SLICE_MS : SLICE_MS;
    try {
      const result = connection.execute(method, text, values, budget, slice);
      // One plain scan or sort has no point at which it could be stopped.
      if (connection.stopwatch.isPast(SLICE_MS)) this.#remember(text, "slow", budget);
      return result;
    } catch (error) {
      if (!(error instanceof Outran)) throw error;
      this.#remember(text, "slow", budget);
      return ELSEWHERE;
    }
  }

  /** Runs a statement on a reader thread, from its start, once it is the caller's turn. */
  async move(read: Read): Promise<unknown> {
    const { text } = read.statement.render(questionMark);
    for (let needsLong = this.#paces?.get(text)?.pace === "long"; ; needsLong = true) {
      const lease = await this.lease(read.budget, needsLong);
      if (!lease) return ELSEWHERE;
      try {
        return await this.runOn(lease, read);
      } catch (error) {
        if (!(error instanceof Outran)) throw error;
      } finally {
        lease.release();
      }
    }
  }

  /** Undefined where no thread can be started. */
  async lease(budget: Budget, needsLong: boolean): Promise<Lease | undefined> {
    try {
      return await this.#pool.acquire(budget, needsLong);
    } catch (error) {
      if (error instanceof EngineError && error.code === "LIMIT_EXCEEDED") throw error;
      return void this.#doWithoutThreads(error as Error);
    }
  }

  async runOn({ thread, long }: Lease, { method, statement, bindings, budget }: Read): Promise<unknown> {
    const { text, operands } = statement.render(questionMark);
    const { limits, deadline, spent } = budget;
    const request: ReaderRequest = {
      method,
      text,
      values: boundValues(operands, bindings),
      budget: { limits, deadline, spent },
      slice: long ? Infinity : BRIEF_MS,
    };
    const started = Date.now();
    const reply = await thread.ask(request);
    switch (reply.kind) {
      case "done":
        this.#remember(text, text.length > LONG_TEXT ? "slow" : paceOf(reply.milliseconds), budget);
        return reply.result;
      case "refused":
        if (Date.now() - started > BRIEF_MS) this.#remember(text, "long", budget);
        throw new EngineError(reply.code, reply.message);
      case "outran":
        this.#remember(text, "long", budget);
        throw new Outran();
      case "unable":
        if (thread.failure) this.#doWithoutThreads(thread.failure);
        else this.#remember(text, "unmovable", budget);
        return ELSEWHERE;
    }
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  /** A plain scan cannot be stopped, so a caller who sends one new one after another must not have them run here. */
  #guessPace(connection: Connection, text: string, { callerId }: Budget): Pace {
    if (text.length > LONG_TEXT) return "slow";
    const until = callerId === undefined ? undefined : this.#waryUntil?.get(callerId);
    return until !== undefined && Date.now() < until && !connection.hasPrepared(text) ? "slow" : "quick";
  }

  #remember(text: string, pace: Pace, { callerId, limits }: Budget): void {
    this.#paces ??= new BoundedCache(REMEMBERED_SQL_LENGTH);
    if (callerId !== undefined && pace !== "quick" && !this.#paces.get(text)) {
      this.#waryUntil ??= new BoundedCache(REMEMBERED_CALLERS);
      this.#waryUntil.set(callerId, Date.now() + limits.timeout + WARY_MS);
    }
    (this.#paces.get(text) ?? this.#paces.set(text, { pace }, text.length)).pace = pace;
  }

  #doWithoutThreads({ message }: Error): void {
    if (this.#noThreadsUntil === 0)
      console.error(`A reader thread failed, so slow queries hold up other requests: ${message}`);
    this.#noThreadsUntil = Date.now() + RETRY_THREADS_MS;
  }
}

/** A statement comes back to the main thread only where it fits well within the slice. */
function paceOf(milliseconds: number): Pace {
  if (milliseconds > BRIEF_MS) return "long";
  return milliseconds > SLICE_MS / 2 ? "slow" : "quick";
}
