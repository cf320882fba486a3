import type { Budget } from "../../base/limits.ts";

const SLICE_MS = 5;

/** Browsers have no `setImmediate`. */
const later: (work: () => void) => unknown = globalThis.setImmediate ?? setTimeout;

/**
 * Lets a caller's long loop make way for other requests. What it gives is to be called in each round, and gives a
 * promise to wait for when the turn is up. The host program's own operations never wait.
 */
export function takeTurns(budget: Pick<Budget, "callerId"> | undefined): () => Promise<void> | undefined {
  let since = Date.now();
  return () => {
    if (budget?.callerId === undefined || Date.now() - since < SLICE_MS) return undefined;
    return new Promise<void>((resolve) => later(resolve)).then(() => void (since = Date.now()));
  };
}
