/** One wait takes at most this share of a hook's time, since its length is mostly the doing of other requests. */
const SHARE_OF_ONE_WAIT = 0.1;

/** The time that one running hook has left, in milliseconds. */
export class Allowance {
  readonly #longestWait: number;
  #deadline: number;

  constructor(milliseconds: number) {
    this.#longestWait = milliseconds * SHARE_OF_ONE_WAIT;
    this.#deadline = performance.now() + milliseconds;
  }

  get left(): number {
    return this.#deadline - performance.now();
  }

  async waitFor<T>(work: () => Promise<T>): Promise<T> {
    const started = performance.now();
    const result = await work();
    this.#deadline += Math.max(performance.now() - started - this.#longestWait, 0);
    return result;
  }
}
