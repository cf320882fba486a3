/** Once a response has waited this long, it goes out with the next, whatever else is still to be read. */
const MAX_WAIT_MS = 2;

/**
 * Holds responses until the requests that arrived together have all been answered. A write to a socket wakes its
 * reader, which on a busy machine costs more than a query by key. Writes in a row mostly find it awake.
 */
export class Outbox {
  #sends: (() => void)[] = [];
  #since = 0;

  add(send: () => void): void {
    if (this.#sends.push(send) === 1) {
      this.#since = performance.now();
      setImmediate(this.#flush);
    } else if (performance.now() - this.#since > MAX_WAIT_MS) {
      this.#flush();
    }
  }

  readonly #flush = (): void => {
    const sends = this.#sends;
    this.#sends = [];
    for (const send of sends) send();
  };
}
