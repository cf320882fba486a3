import { andThen, type Awaitable } from "../../base/awaitable.ts";
import { memoize } from "../../base/memoize.ts";
import type { EncodedResult } from "../../base/result.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { WriteObserver } from "../../execute/context/observer.ts";
import type { CacheCounts, QueryCache } from "../../execute/context/query-cache.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { queryPlan, runQuery, type QueryPlan } from "../../execute/read/run-query.ts";
import type { Planned } from "../../plan/plan-cache.ts";
import { isAdopted } from "../../sql/dialect.ts";
import { writesOf } from "../../store/feed.ts";
import { asksHooks, readSetOf } from "../live/read-set/read-set.ts";
import { Admission } from "./admission.ts";
import { CachedResults } from "./cached-results.ts";
import { resultKey } from "./result-key.ts";

const DEFAULT_SIZE = 32 * 1024 * 1024;
/** Where writes that empty the cache come faster than hits, it stands aside for a number of queries. */
const MAX_WASTED = 32;
const QUERIES_OF_REST = 5000;

type PlannedQuery = Planned<QueryPlan>;

/** Gives a runtime the cache that its options ask for. Asking a primary before each read would defeat its replicas. */
export function addCache(runtime: Runtime): Runtime {
  const { cache: size = DEFAULT_SIZE, replica = [] } = runtime.options;
  if (size > 0 && replica.length === 0) runtime.cache = new ResultCache(runtime, size);
  return runtime;
}

/**
 * Answers a repeated query from its bytes. This engine's commits drop the results that they concern, before their
 * writers are answered. Any other commit changes the store's version, which is read before each hit. It drops all
 * results, unless the store can say what was written.
 */
class ResultCache implements QueryCache, WriteObserver {
  readonly ignoresChanges = true;
  readonly #runtime: Runtime;
  readonly #results: CachedResults;
  readonly #admission = new Admission();
  #version: unknown;
  /** Counts commits and versions. A result is kept only if there was none while it was made. */
  #epoch = 0;
  #hits = 0;
  #misses = 0;
  #wasted = 0;
  #resting = 0;

  constructor(runtime: Runtime, size: number) {
    this.#runtime = runtime;
    this.#results = new CachedResults(size);
  }

  counts(): CacheCounts {
    return {
      hits: this.#hits,
      misses: this.#misses,
      results: this.#results.filled,
      bytes: this.#results.bytes,
    };
  }

  answer(execution: OperationExecution): Awaitable<EncodedResult> {
    return andThen(queryPlan(execution), (planned) => {
      const key = this.#keyOf(execution, planned);
      if (key === undefined) return this.#miss(execution, planned);
      const ran = this.#results.has(key) ? undefined : this.#admission.postpone(planned, key);
      if (ran) return this.#timed(execution, planned, ran);
      return andThen(this.#runtime.store.currentVersion(), (version) => {
        if (version === undefined) return this.#miss(execution, planned);
        if (version === this.#version) return this.#lookUp(execution, planned, key);
        return andThen(this.#catchUp(version), () => this.#lookUp(execution, planned, key));
      });
    });
  }

  follows(_unit: UnitOfWork, table: string): boolean {
    return this.#results.reads(table);
  }

  committed({ changes }: UnitOfWork): void {
    this.#epoch++;
    if (this.#results.size > 0) this.#results.invalidate(writesOf(changes.written()));
  }

  /** Undefined where the result is not to be kept. */
  #keyOf({ operation, bindings }: OperationExecution, planned: PlannedQuery): string | undefined {
    if (this.#resting > 0) return void this.#resting--;
    if (operation.weight === Infinity || !this.#isRepeatable(planned)) return undefined;
    return resultKey(planned, bindings);
  }

  /** A hook, a view or a signature may give another answer with no write at all, as by reading the time. */
  readonly #isRepeatable = memoize((planned: PlannedQuery): boolean => {
    const { dialect } = this.#runtime.store;
    const varies =
      asksHooks(planned) || planned.holes.some(({ kind }) => kind === "federation" || kind === "signedUrl");
    return !varies && ![...planned.tables].some((table) => dialect.isReadOnly?.(table));
  });

  #lookUp(execution: OperationExecution, planned: PlannedQuery, key: string): Awaitable<EncodedResult> {
    const result = this.#results.get(key);
    if (!result) return this.#runAndKeep(execution, planned, key);
    this.#hits++;
    this.#admission.hit();
    if (this.#wasted > 0) this.#wasted--;
    return result;
  }

  #miss(execution: OperationExecution, planned: PlannedQuery): Awaitable<EncodedResult> {
    this.#misses++;
    return runQuery(execution, planned);
  }

  #timed(
    execution: OperationExecution,
    planned: PlannedQuery,
    ran: (milliseconds: number) => void,
  ): Awaitable<EncodedResult> {
    const started = performance.now();
    return andThen(this.#miss(execution, planned), (result) => {
      ran(performance.now() - started);
      return result;
    });
  }

  #runAndKeep(execution: OperationExecution, planned: PlannedQuery, key: string): Awaitable<EncodedResult> {
    this.#runtime.observers.add(this);
    const epoch = this.#epoch;
    return andThen(this.#miss(execution, planned), (result) => {
      if (result.errors || !this.#results.admits(result)) return result;
      if (epoch !== this.#epoch || this.#results.refill(key, result)) return result;
      const started = performance.now();
      const isTraced = !isAdopted(this.#runtime.store.dialect);
      return andThen(isTraced ? readSetOf(execution, planned) : ("everything" as const), (reads) => {
        this.#admission.kept(planned, performance.now() - started);
        if (reads && epoch === this.#epoch) this.#results.set(key, result, reads);
        return result;
      });
    });
  }

  /** Replies may come in any order. Each starts from a version that has been dealt with, so none leaves a gap. */
  #catchUp(version: unknown): Awaitable<void> {
    const commits = this.#results.size > 0 ? this.#runtime.store.commitsSince(this.#version) : undefined;
    return andThen(commits, (known) => {
      if ((known?.version ?? version) === this.#version) return;
      if (!known) return this.#startOver(version);
      this.#version = known.version;
      this.#epoch++;
      this.#results.invalidate(known.writes);
    });
  }

  #startOver(version: unknown): void {
    this.#version = version;
    this.#epoch++;
    this.#wasted++;
    this.#results.clear();
    if (this.#wasted > MAX_WASTED) [this.#wasted, this.#resting] = [0, QUERIES_OF_REST];
  }
}
