const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 15_000;
const MAX_TIMEOUTS = 3;

/** Spaces out the runs of a live query that keeps failing. One failure alone delays nothing. */
export class BackOff {
  #failures = 0;
  #timeouts = 0;
  #notBefore = 0;

  /** The milliseconds until the query may run again. */
  get pause(): number {
    return this.#failures < 2 ? 0 : Math.max(this.#notBefore - Date.now(), 0);
  }

  /** Whether it has run out of time so often that it should end. */
  get hopeless(): boolean {
    return this.#timeouts >= MAX_TIMEOUTS;
  }

  succeeded(): void {
    this.#failures = this.#timeouts = 0;
  }

  failed(timedOut: boolean): void {
    this.#failures++;
    if (timedOut) this.#timeouts++;
    this.#notBefore = Date.now() + Math.min(FIRST_PAUSE_MS * 2 ** (this.#failures - 2), LONGEST_PAUSE_MS);
  }
}
