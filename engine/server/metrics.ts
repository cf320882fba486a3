import type { Runtime } from "../execute/context/runtime.ts";

export type OperationKind = "query" | "mutation" | "subscription" | "invalid";

/** The value of each series, by its name and labels. Those of several workers can be added up. */
export type Samples = Record<string, number>;

/** Upper bounds, in seconds. */
const BUCKETS = [0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, Infinity];

const FAMILIES = {
  sdlite_operations_total: ["counter", "Operations received, by kind."],
  sdlite_errors_total: ["counter", "Operations with errors, by the first error's code."],
  sdlite_operation_duration_seconds: ["histogram", "Time taken by queries and mutations."],
  sdlite_subscriptions: ["gauge", "Open subscriptions."],
  sdlite_cache_hits_total: ["counter", "Queries answered from the result cache."],
  sdlite_cache_misses_total: ["counter", "Queries that were run although the result cache is on."],
  sdlite_cache_results: ["gauge", "Results in the cache."],
  sdlite_cache_bytes: ["gauge", "Estimated size of the result cache."],
  process_resident_memory_bytes: ["gauge", "Resident memory."],
  process_cpu_seconds_total: ["counter", "User and system CPU time."],
} as const;

/** What one process has served. */
export class Metrics {
  subscriptions = 0;
  readonly #operations: Record<OperationKind, number> = {
    query: 0,
    mutation: 0,
    subscription: 0,
    invalid: 0,
  };
  readonly #errors = new Map<string, number>();
  readonly #buckets = BUCKETS.map(() => 0);
  #seconds = 0;

  count(kind: OperationKind, milliseconds: number, code: string | undefined): void {
    this.#operations[kind]++;
    if (code) this.#errors.set(code, (this.#errors.get(code) ?? 0) + 1);
    if (kind !== "query" && kind !== "mutation") return;

    const seconds = milliseconds / 1000;
    let bucket = 0;
    while (seconds > BUCKETS[bucket]!) bucket++;
    this.#buckets[bucket]!++;
    this.#seconds += seconds;
  }

  samples({ cache }: Runtime): Samples {
    const samples: Samples = {};
    for (const [kind, count] of Object.entries(this.#operations))
      samples[`sdlite_operations_total{kind="${kind}"}`] = count;
    for (const [code, count] of this.#errors) samples[`sdlite_errors_total{code="${code}"}`] = count;

    let timed = 0;
    for (const [index, bound] of BUCKETS.entries()) {
      timed += this.#buckets[index]!;
      samples[`sdlite_operation_duration_seconds_bucket{le="${bound === Infinity ? "+Inf" : bound}"}`] =
        timed;
    }
    samples.sdlite_operation_duration_seconds_sum = this.#seconds;
    samples.sdlite_operation_duration_seconds_count = timed;
    samples.sdlite_subscriptions = this.subscriptions;
    const { hits = 0, misses = 0, results = 0, bytes = 0 } = cache?.counts() ?? {};
    samples.sdlite_cache_hits_total = hits;
    samples.sdlite_cache_misses_total = misses;
    samples.sdlite_cache_results = results;
    samples.sdlite_cache_bytes = bytes;
    return samples;
  }
}

/** The sum of some processes' samples, in the Prometheus text format. */
export function prometheusText(processes: readonly Samples[]): string {
  const totals = new Map<string, number>();
  for (const [series, value] of processes.flatMap((samples) => Object.entries(samples)))
    totals.set(series, (totals.get(series) ?? 0) + value);

  return Object.entries(FAMILIES)
    .flatMap(([name, [type, help]]) => [
      `# HELP ${name} ${help}\n`,
      `# TYPE ${name} ${type}\n`,
      ...[...totals].filter(([series]) => series.startsWith(name)).map((entry) => `${entry.join(" ")}\n`),
    ])
    .join("");
}
