import { EngineError } from "../base/engine-error.ts";

/** Knows what an engine has in hand, so that closing lets it finish, and refuses what comes later. */
export class Lifetime {
  readonly #running = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  assertOpen(): void {
    if (this.#closing)
      throw new EngineError("UNAVAILABLE", "The engine is closed. Open another with openEngine.");
  }

  async during<T>(work: () => Promise<T>): Promise<T> {
    this.assertOpen();
    return this.until(work());
  }

  async until<T>(running: Promise<T>): Promise<T> {
    this.#running.add(running);
    try {
      return await running;
    } finally {
      this.#running.delete(running);
    }
  }

  /** Runs `finish` once, however often it is called. */
  close(finish: () => Promise<void>): Promise<void> {
    return (this.#closing ??= Promise.allSettled(this.#running).then(finish));
  }
}
