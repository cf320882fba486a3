/** One wait takes at most this share of a hook's time, since its length is mostly the doing of other requests. */
const SHARE_OF_ONE_WAIT = 0.1;

/** The time that one running hook has left, in milliseconds. */
export class Allowance {
  readonly #milliseconds: number;
  readonly #end: number | undefined;
  #deadline: number;

  /** A job, a route or an action has a `total`. Within that, it gets its milliseconds anew after each wait. */
  constructor(milliseconds: number, total?: number) {
    this.#milliseconds = milliseconds;
    this.#deadline = performance.now() + milliseconds;
    this.#end = total === undefined ? undefined : performance.now() + total;
  }

  get left(): number {
    return Math.min(this.#deadline, this.#end ?? Infinity) - performance.now();
  }

  async waitFor<T>(work: () => Promise<T>): Promise<T> {
    const started = performance.now();
    const result = await work();
    const now = performance.now();
    if (this.#end !== undefined) this.#deadline = now + this.#milliseconds;
    else this.#deadline += Math.max(now - started - this.#milliseconds * SHARE_OF_ONE_WAIT, 0);
    return result;
  }
}
