import { hashText } from "../../base/hash-text.ts";

const SLOTS = 32_768;
/** About twice what it usually takes to find a read set, index it and drop it again. */
const WORTHWHILE_MS = 0.25;
/** Where a plan's read sets take longer than this to find, its runs must have taken several times as long. */
const COSTLY_MS = 1;
const RUNS_OVER_KEEPING = 4;
/** So many results are kept on trust. Hits earn that trust back. */
const MAX_CREDIT = 64;
const CREDIT_OF_HIT = 1 / 16;

/**
 * Chooses the results to keep. Keeping one costs more than running a query by key, so it is kept once its runs have
 * taken long enough in all: a slow query after one run, and a quick one after many. Where writes drop results before
 * they are used, the cache then costs only a share of what the queries do.
 */
export class Admission {
  #credit = MAX_CREDIT;
  /** For a key's hash, the time of its runs since it was last kept. Another key may take over its slot. */
  #runs: { readonly hashes: Int32Array; readonly times: Float32Array } | undefined;
  /** For each plan, how long its last two read sets took to find. One alone may have met a pause of the process. */
  readonly #keepings = new WeakMap<object, readonly [number, number]>();

  kept(plan: object, milliseconds: number): void {
    this.#keepings.set(plan, [milliseconds, this.#keepings.get(plan)?.[0] ?? 0]);
  }

  hit(): void {
    this.#credit = Math.min(this.#credit + CREDIT_OF_HIT, MAX_CREDIT);
  }

  /** Undefined if this run's result is to be kept. Otherwise, the function to tell how long the run took. */
  postpone(plan: object, key: string): ((milliseconds: number) => void) | undefined {
    const keepings = this.#keepings.get(plan);
    const keeping = keepings ? Math.min(keepings[0], keepings[1]) : 0;
    const isCostly = keeping > COSTLY_MS;
    const worthwhile = isCostly ? RUNS_OVER_KEEPING * keeping : WORTHWHILE_MS;
    if (this.#credit >= 1 && !isCostly) return void this.#credit--;
    const { hashes, times } = (this.#runs ??= {
      hashes: new Int32Array(SLOTS),
      times: new Float32Array(SLOTS),
    });
    const hash = hashText(key);
    const slot = (hash >>> 0) % SLOTS;
    const spent = hashes[slot] === hash ? times[slot]! : 0;
    hashes[slot] = hash;
    times[slot] = spent < worthwhile ? spent : 0;
    return spent < worthwhile ? (milliseconds) => void (times[slot]! += milliseconds) : undefined;
  }
}
