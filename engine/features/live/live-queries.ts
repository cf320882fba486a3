import { requestFailed } from "../../execute/execute.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { Write } from "../../store/feed.ts";
import type { Interests } from "./interests.ts";
import { LiveQuery, type Readers } from "./live-query.ts";
import { watchOutsideWrites } from "./outside-writes.ts";
import { ReadIndex } from "./read-set/read-index.ts";
import { requestFrom } from "./request-text.ts";
import type { ResultStream } from "./result-stream.ts";
import { Sweep } from "./sweep.ts";

/** How long live queries may run before requests get a turn. */
const SLICE_MS = 10;

/** Browsers have no `setImmediate`, and a timer waits at least a millisecond. */
const later: (work: () => void) => unknown = globalThis.setImmediate ?? ((work) => setTimeout(work));

/** What follows writes for as long as there is a live query. */
interface Watch {
  readonly started: Promise<unknown>;
  readonly sweep: Sweep;
  stop(): void;
}

/** An engine's live queries, each run again after a commit that may have changed its result. */
export class LiveQueries {
  readonly #runtime: Runtime;
  readonly #interests: Interests;
  readonly #byRequest = new Map<string, LiveQuery>();
  readonly #due = new Set<LiveQuery>();
  readonly #readers: Readers = {
    index: new ReadIndex(),
    running: new Set(),
    schedule: (due) => this.#schedule(due),
  };
  readonly #isFeedShared: boolean;
  #watch: Watch | undefined;
  #scheduled = false;

  constructor(runtime: Runtime, interests: Interests, isFeedShared: boolean) {
    this.#isFeedShared = isFeedShared;
    this.#runtime = runtime;
    this.#interests = interests;
  }

  add(stream: ResultStream, request: string): void {
    const query = this.#byRequest.get(request) ?? this.#open(request, stream.callerId);
    query.add(stream);
    stream.onEnd(() => {
      query.remove(stream);
      if (query.streams.size > 0) return;
      this.#byRequest.delete(request);
      if (this.#byRequest.size > 0) return;
      this.#watch!.stop();
      this.#watch = undefined;
    });
  }

  reads(table: string): boolean {
    return this.#readers.index.reads(table);
  }

  /** Takes note of a commit. Its cost grows with the queries that it concerns, not with the others. */
  written(writes: readonly Write[]): void {
    if (this.#isFeedShared) this.#watch?.sweep.heardCommit();
    for (const query of this.#readers.running) query.overtakenBy(writes);
    for (const query of this.#readers.index.concerned(writes)) query.wake();
  }

  wakeAll(): void {
    for (const query of this.#byRequest.values()) query.wake();
  }

  endAll(): void {
    for (const { streams } of this.#byRequest.values()) for (const stream of streams) stream.end();
  }

  #open(request: string, callerId: string | undefined): LiveQuery {
    const query = new LiveQuery(this.#runtime, { ...requestFrom(request), callerId }, this.#readers);
    this.#byRequest.set(request, query);
    (this.#watch ??= this.#startWatching()).started.then(
      () => query.refresh(),
      (error: unknown) => {
        for (const stream of query.streams) stream.end(requestFailed(this.#runtime, error));
      },
    );
    return query;
  }

  #startWatching(): Watch {
    const interest = this.#interests.declare({});
    const sweep = new Sweep(() => this.#byRequest.values());
    const outside = watchOutsideWrites(this.#runtime, (written) => sweep.looked(written));
    return {
      sweep,
      started: Promise.all([interest.shared, outside.started]),
      stop() {
        outside.stop();
        interest.withdraw();
      },
    };
  }

  /** Waiting for the next turn lets the writer be answered first, and merges the commits of a burst. */
  #schedule(query?: LiveQuery): void {
    if (query) this.#due.add(query);
    if (this.#scheduled) return;
    this.#scheduled = true;
    later(() => void this.#runDue());
  }

  async #runDue(): Promise<void> {
    const deadline = performance.now() + SLICE_MS;
    for (const query of [...this.#due]) {
      if (performance.now() > deadline) break;
      this.#due.delete(query);
      void query.refresh();
      // On SQLite the statement has run by the next microtask, so its time is counted. Elsewhere runs overlap.
      await undefined;
    }
    this.#scheduled = false;
    if (this.#due.size > 0) this.#schedule();
  }
}
