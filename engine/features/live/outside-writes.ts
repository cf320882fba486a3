import type { Runtime } from "../../execute/context/runtime.ts";

const POLL_MS = 250;

export interface OutsideWatch {
  /** Resolves once any later write will be noticed. */
  readonly started: Promise<void>;
  stop(): void;
}

/** Calls `noticed` soon after another program has written to the database. */
export function watchOutsideWrites({ store }: Runtime, noticed: () => void): OutsideWatch {
  if (!store.shared) return { started: Promise.resolve(), stop() {} };

  let timer: ReturnType<typeof setTimeout> | undefined;
  let stopped = false;
  let known: unknown;

  async function look(first = false): Promise<void> {
    // A database that cannot be reached is asked again the next time.
    const version = await store.outsideVersion().catch(() => known);
    if (stopped) return;
    if (!first && version !== known) noticed();
    known = version;
    timer = setTimeout(() => void look(), POLL_MS);
  }

  return {
    started: look(true),
    stop() {
      stopped = true;
      clearTimeout(timer);
    },
  };
}
