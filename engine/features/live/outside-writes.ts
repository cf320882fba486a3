import type { Runtime } from "../../execute/context/runtime.ts";

const POLL_MS = 250;

export interface OutsideWatch {
  /** Resolves once any later write will be noticed. */
  readonly started: Promise<void>;
  stop(): void;
}

/** Looks every so often, and tells `looked` whether another program may have written to the database since. */
export function watchOutsideWrites({ store }: Runtime, looked: (written: boolean) => void): OutsideWatch {
  if (!store.shared) return { started: Promise.resolve(), stop() {} };

  let timer: ReturnType<typeof setTimeout> | undefined;
  let stopped = false;
  let known: unknown;
  let accountedUpTo: unknown;

  /** Whether every commit since the last look was an engine's, whose notice tells live queries all that they need. */
  async function isAccountedFor(): Promise<boolean> {
    const commits = accountedUpTo === undefined ? undefined : await store.commitsSince(accountedUpTo);
    accountedUpTo = commits?.version ?? (await store.currentVersion());
    return commits !== undefined;
  }

  async function look(first = false): Promise<void> {
    // A database that cannot be reached is asked again the next time.
    const version = await store.outsideVersion().catch(() => known);
    const written = !stopped && version !== known && !(await isAccountedFor());
    if (stopped) return;
    if (!first) looked(written);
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
