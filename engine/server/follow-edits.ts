/** Polling sees every way of saving a file, on every kind of mount, which the system's notifications do not. */
const POLL_MS = 200;
/** An edit is taken once two looks this far apart agree, so that a file is not read half written. */
const SETTLE_MS = 50;
/** A large folder is looked at less often, so that looking takes no more than this part of the time. */
const SHARE_OF_TIME = 0.02;

/**
 * Calls `edited`, one call at a time, whenever `read` comes to give another text than `known`.
 * Gives the function that stops it, and waits for a call in hand.
 */
export function followEdits(
  read: () => string,
  known: string,
  edited: () => Promise<void>,
): () => Promise<void> {
  let previous = known;
  let stopped = false;
  let looking: Promise<void> | undefined;
  let timer = setTimeout(next, POLL_MS);

  function next(): void {
    looking = look();
  }

  async function look(): Promise<void> {
    const started = performance.now();
    const text = read();
    const pause = Math.max(POLL_MS, (performance.now() - started) / SHARE_OF_TIME);
    if (text !== known && text === previous) {
      known = text;
      await edited();
    }
    previous = text;
    if (!stopped) timer = setTimeout(next, text === known ? pause : SETTLE_MS);
  }

  return async () => {
    stopped = true;
    clearTimeout(timer);
    await looking;
  };
}
