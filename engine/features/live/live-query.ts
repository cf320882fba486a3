import { prepare, type OperationRequest } from "../../execute/execute.ts";
import type { Write } from "../../store/feed.ts";
import { queryPlan, runQuery } from "../../execute/read/run-query.ts";
import { formatError, encodeResult, textOf, type EncodedResult } from "../../base/result.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { BackOff } from "./back-off.ts";
import type { ReadIndex } from "./read-set/read-index.ts";
import { readSetOf, touches, wholeTables, type ReadSet } from "./read-set/read-set.ts";
import type { ResultStream } from "./result-stream.ts";

const RETRY_MS = 1000;
/** A run that more writes overtake is simply repeated. */
const MAX_OVERTAKING = 1000;

/** What an engine's live queries share. */
export interface Readers {
  readonly index: ReadIndex<LiveQuery>;
  /** Those whose next read sets are not yet known. */
  readonly running: Set<LiveQuery>;
  /** Asks for `refresh` to be called. The first call is made without asking. */
  schedule(query: LiveQuery): void;
}

/** One live query's execution, shared by the subscribers who made the same request. */
export class LiveQuery {
  readonly streams = new Set<ResultStream>();
  readonly #runtime: Runtime;
  readonly #request: OperationRequest;
  readonly #readers: Readers;
  /** The tables that its plan reads. Undefined before it has one, and where hooks may read any. */
  #tables: ReadonlySet<string> | undefined;
  /** The writes that were committed during the present run, which it may or may not have seen. */
  readonly #overtaking: Write[] = [];
  #last: EncodedResult | undefined;
  #stale = true;
  /** Those who came after the present run began, and wait for the next. */
  readonly #latecomers = new Set<ResultStream>();
  #retry: ReturnType<typeof setTimeout> | undefined;
  readonly #backOff = new BackOff();

  constructor(runtime: Runtime, request: OperationRequest, readers: Readers) {
    this.#runtime = runtime;
    this.#request = request;
    this.#readers = readers;
  }

  get #running(): boolean {
    return this.#readers.running.has(this);
  }

  /** A newcomer gets a fresh result, since it may know of a write whose notice is still on its way. */
  add(stream: ResultStream): void {
    this.streams.add(stream);
    if (this.#running) this.#latecomers.add(stream);
    this.wake();
  }

  remove(stream: ResultStream): void {
    this.streams.delete(stream);
    if (this.streams.size > 0) return;
    clearTimeout(this.#retry);
    this.#readers.index.delete(this);
  }

  overtakenBy(writes: readonly Write[]): void {
    if (this.#overtaking.length + writes.length > MAX_OVERTAKING) this.wake();
    else this.#overtaking.push(...writes);
  }

  /** Has it run again. */
  wake(): void {
    if (this.#stale) return;
    this.#stale = true;
    if (!this.#running) this.#readers.schedule(this);
  }

  async refresh(): Promise<void> {
    if (this.streams.size === 0) return;
    clearTimeout(this.#retry);
    const { pause } = this.#backOff;
    if (pause > 0) return void (this.#retry = setTimeout(() => this.#readers.schedule(this), pause));
    this.#stale = false;
    const { running, index } = this.#readers;
    running.add(this);
    const { outcome, final, reads } = await this.#run();
    if (this.#overtaking.splice(0).some((write) => touches(write, reads))) this.wake();
    running.delete(this);
    if (this.streams.size > 0) index.set(this, reads);

    // With the same object kept, each subscriber finds an unchanged result without comparing its text.
    if (outcome.body !== this.#last?.body) this.#last = outcome;
    for (const stream of this.streams) {
      if (final) stream.end(outcome);
      else if (!this.#latecomers.has(stream)) stream.update(this.#last!);
    }
    this.#latecomers.clear();
    if (this.#stale) this.#readers.schedule(this);
  }

  /** An outcome is `final` where no write could mend it. */
  async #run(): Promise<{ outcome: EncodedResult; final: boolean; reads: ReadSet }> {
    const runtime = this.#runtime;
    const started = Date.now();
    let reads: ReadSet = "everything";
    try {
      const execution = prepare(runtime, this.#request);
      const planned = await queryPlan(execution);
      reads = wholeTables(planned);
      this.#tables = reads === "everything" ? undefined : planned.tables;
      const { body, errors } = await runQuery(execution, planned);
      this.#backOff.succeeded();
      const narrow = await readSetOf(execution, planned);
      if (narrow && this.#readers.index.hasRoomFor(narrow)) reads = narrow;
      return { outcome: { body: textOf(body), errors }, final: this.#tables?.size === 0, reads };
    } catch (cause) {
      // The store may have been closed, once nobody was left to tell.
      const error = formatError(cause, this.streams.size > 0 ? runtime.log : () => {});
      const { code } = error.extensions;
      this.#backOff.failed(code === "LIMIT_EXCEEDED" && Date.now() - started >= runtime.limits.timeout);
      if (code === "UNAVAILABLE" && this.streams.size > 0)
        this.#retry = setTimeout(() => this.wake(), RETRY_MS);
      const mendable = this.#tables ? code !== "BAD_USER_INPUT" : this.#last !== undefined;
      const final = this.#backOff.hopeless || (!mendable && code !== "UNAVAILABLE" && code !== "HOOK_FAILED");
      return { outcome: encodeResult({ errors: [error], data: null }), final, reads };
    }
  }
}
