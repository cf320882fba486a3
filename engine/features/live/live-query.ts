import { prepare, type OperationRequest } from "../../execute/execute.ts";
import type { Planned } from "../../plan/plan-cache.ts";
import { queryPlan, runQuery } from "../../execute/read/run-query.ts";
import { formatError, encodeResult, textOf, type EncodedResult } from "../../base/result.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { BackOff } from "./back-off.ts";
import type { ResultStream } from "./result-stream.ts";

const RETRY_MS = 1000;

/** One live query's execution, shared by the subscribers who made the same request. */
export class LiveQuery {
  readonly streams = new Set<ResultStream>();
  readonly #runtime: Runtime;
  readonly #request: OperationRequest;
  readonly #schedule: (query: LiveQuery) => void;
  /** The tables whose writes may change its result. Undefined where any write may. */
  #tables: ReadonlySet<string> | undefined;
  #last: EncodedResult | undefined;
  #stale = true;
  #running = false;
  /** Those who came after the present run began, and wait for the next. */
  readonly #latecomers = new Set<ResultStream>();
  #retry: ReturnType<typeof setTimeout> | undefined;
  readonly #backOff = new BackOff();

  /** `schedule` asks for `refresh` to be called. The first call is made without asking. */
  constructor(runtime: Runtime, request: OperationRequest, schedule: (query: LiveQuery) => void) {
    this.#runtime = runtime;
    this.#request = request;
    this.#schedule = schedule;
  }

  /** A newcomer gets a fresh result, since it may know of a write whose notice is still on its way. */
  add(stream: ResultStream): void {
    this.streams.add(stream);
    if (this.#running) this.#latecomers.add(stream);
    this.wake();
  }

  remove(stream: ResultStream): void {
    this.streams.delete(stream);
    if (this.streams.size === 0) clearTimeout(this.#retry);
  }

  /** Takes note of a write to these tables, or to unknown ones. */
  wake(written?: readonly string[]): void {
    const tables = this.#tables;
    if (this.#stale || (tables && written && !written.some((table) => tables.has(table)))) return;
    this.#stale = true;
    if (!this.#running) this.#schedule(this);
  }

  async refresh(): Promise<void> {
    if (this.streams.size === 0) return;
    clearTimeout(this.#retry);
    const { pause } = this.#backOff;
    if (pause > 0) return void (this.#retry = setTimeout(() => this.#schedule(this), pause));
    this.#stale = false;
    this.#running = true;
    const { outcome, final } = await this.#run();
    this.#running = false;

    // With the same object kept, each subscriber finds an unchanged result without comparing its text.
    if (outcome.body !== this.#last?.body) this.#last = outcome;
    for (const stream of this.streams) {
      if (final) stream.end(outcome);
      else if (!this.#latecomers.has(stream)) stream.update(this.#last!);
    }
    this.#latecomers.clear();
    if (this.#stale) this.#schedule(this);
  }

  /** An outcome is `final` where no write could mend it. */
  async #run(): Promise<{ outcome: EncodedResult; final: boolean }> {
    const runtime = this.#runtime;
    const started = Date.now();
    try {
      const execution = prepare(runtime, this.#request);
      const planned = await queryPlan(execution);
      this.#tables = asksHooks(planned) ? undefined : planned.tables;
      const { body, errors } = await runQuery(execution, planned);
      this.#backOff.succeeded();
      return { outcome: { body: textOf(body), errors }, final: this.#tables?.size === 0 };
    } catch (cause) {
      // The store may have been closed, once nobody was left to tell.
      const error = formatError(cause, this.streams.size > 0 ? runtime.log : () => {});
      const { code } = error.extensions;
      this.#backOff.failed(code === "LIMIT_EXCEEDED" && Date.now() - started >= runtime.limits.timeout);
      if (code === "UNAVAILABLE" && this.streams.size > 0)
        this.#retry = setTimeout(() => this.wake(), RETRY_MS);
      const mendable = this.#tables ? code !== "BAD_USER_INPUT" : this.#last !== undefined;
      const final = this.#backOff.hopeless || (!mendable && code !== "UNAVAILABLE" && code !== "HOOK_FAILED");
      return { outcome: encodeResult({ errors: [error], data: null }), final };
    }
  }
}

/** A hook may read any table, by `ctx.execute`. */
function asksHooks({ holes, hookedTypes }: Planned<unknown>): boolean {
  return hookedTypes.length > 0 || holes.some(({ kind }) => kind === "resolver" || kind === "afterRead");
}
