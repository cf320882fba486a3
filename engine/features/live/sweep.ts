import type { LiveQuery } from "./live-query.ts";

/** At four looks a second, this takes a few hundredths of a core. */
const QUERIES_IN_STEP = 25;

/**
 * Runs every live query again after a write that no notice describes. The database does not say who wrote, so while
 * engines are committing, it seems to have such writes all the time. The queries are then taken a few at each look.
 */
export class Sweep {
  readonly #all: () => Iterable<LiveQuery>;
  /** Those that this round has yet to reach, and whether another round must follow it. */
  #left: LiveQuery[] = [];
  #again = false;
  /** Counts down the looks since an engine's commit was heard of. */
  #busyFor = 0;

  constructor(all: () => Iterable<LiveQuery>) {
    this.#all = all;
  }

  /** A notice may come just before the look that sees its commit, or one look earlier. */
  heardCommit(): void {
    this.#busyFor = 2;
  }

  looked(written: boolean): void {
    const isBusy = this.#busyFor > 0;
    if (isBusy) this.#busyFor--;
    // A round that engines' commits began keeps its pace after they end.
    const hurry = written && !isBusy;
    this.#again ||= written;
    if (this.#again && (hurry || this.#left.length === 0))
      [this.#left, this.#again] = [[...this.#all()], false];
    for (const query of this.#left.splice(hurry ? 0 : -QUERIES_IN_STEP)) query.wake();
  }
}
