import { EngineError } from "../base/engine-error.ts";

const PERIODS_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000 };
/** How many callers are remembered at least. */
const GENERATION = 100_000;

export class TooManyRequests extends EngineError {
  /** In whole seconds. */
  readonly retryAfter: number;

  constructor(retryAfter: number) {
    super("LIMIT_EXCEEDED", `Too many requests (--rate-limit). Try again in ${retryAfter} s.`, {
      retryAfter,
    });
    this.retryAfter = retryAfter;
  }
}

/** A token bucket for each caller, which holds one period's requests and fills evenly. */
export class RateLimit {
  readonly #period: number;
  readonly #interval: number;
  /** When each caller's bucket will be full again. Those who stay away for a period are forgotten. */
  #recent = new Map<string, number>();
  #earlier = new Map<string, number>();
  #turned = 0;

  /** `rate` is such as `50`, `50/s`, `600/m` or `10000/h`. */
  constructor(rate: string | number) {
    const [count, unit = "s"] = String(rate).split("/");
    this.#period = PERIODS_MS[unit]!;
    this.#interval = this.#period / Number(count);
  }

  /** Counts a request, or throws `TooManyRequests`. One that is refused does not count. */
  take(callerId: string, now = performance.now()): void {
    if (now - this.#turned > this.#period || this.#recent.size >= GENERATION)
      [this.#earlier, this.#recent, this.#turned] = [this.#recent, new Map(), now];

    const owed = Math.max((this.#recent.get(callerId) ?? this.#earlier.get(callerId) ?? 0) - now, 0);
    const wait = owed + this.#interval - this.#period;
    // Sums of fractions are a little off, which must not refuse the last request of a burst.
    if (wait > this.#interval / 1000) throw new TooManyRequests(Math.ceil(wait / 1000));
    this.#recent.set(callerId, now + owed + this.#interval);
  }
}
