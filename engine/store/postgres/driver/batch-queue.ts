/** Past 64 savepoints in a transaction, every reader of the server must look each of them up. */
const MAX_BATCH = 48;

/** Runs what waits in batches, one after another. What is `alone` is a batch by itself. */
export class BatchQueue<Entry extends { readonly alone: boolean }> {
  readonly #run: (batch: Entry[]) => Promise<void>;
  readonly #patience: number | undefined;
  readonly #waiting: Entry[] = [];
  #draining = false;

  /** With `patience`, the next batch starts after so many milliseconds, though the last has not ended. */
  constructor(run: (batch: Entry[]) => Promise<void>, patience?: number) {
    this.#run = run;
    this.#patience = patience;
  }

  add(entry: Entry): void {
    this.#waiting.push(entry);
    if (!this.#draining) void this.#drain();
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    do {
      // Requests that have already arrived are read first, so that they can share the commit.
      await new Promise((resolve) => setImmediate(resolve));
      const end = this.#waiting.findIndex(({ alone }, index) => alone || index === MAX_BATCH);
      await this.#waitFor(this.#run(this.#waiting.splice(0, end === -1 ? MAX_BATCH : Math.max(end, 1))));
    } while (this.#waiting.length > 0);
    this.#draining = false;
  }

  #waitFor(running: Promise<void>): Promise<void> {
    if (this.#patience === undefined) return running;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.#patience);
      void running.then(resolve).finally(() => clearTimeout(timer));
    });
  }
}
