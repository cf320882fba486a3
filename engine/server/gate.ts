/** Counts the requests that are running, and can hold new ones back. */
export class Gate {
  /** While the gate is shut, this resolves when it opens. */
  opening: Promise<void> | undefined;
  #open: (() => void) | undefined;
  #running = 0;
  readonly #waiters = new Set<() => void>();

  enter(): void {
    this.#running++;
  }

  leave(): void {
    if (--this.#running === 0 && this.#waiters.size > 0) for (const waiter of this.#waiters) waiter();
  }

  shut(): void {
    this.opening ??= new Promise((resolve) => (this.#open = resolve));
  }

  open(): void {
    this.opening = undefined;
    this.#open?.();
  }

  /** Resolves once no request is running, or after so long. */
  async idle(patience: number): Promise<void> {
    if (this.#running === 0) return;
    await new Promise<void>((resolve) => {
      const done = (): void => {
        clearTimeout(timer);
        this.#waiters.delete(done);
        resolve();
      };
      const timer = setTimeout(done, patience);
      this.#waiters.add(done);
    });
  }
}
