import { Locked } from "./sqlite-errors.ts";

const LOCK_PATIENCE_MS = 8000;

/** Repeats an attempt while the database is locked. SQLite's own wait would block the process, which may hold the lock. */
export async function whenUnlocked(attempt: () => unknown): Promise<void> {
  const started = Date.now();
  for (let pause = 1; ; pause = Math.min(pause * 2, 20)) {
    try {
      attempt();
      return;
    } catch (error) {
      if (!(error instanceof Locked) || Date.now() - started > LOCK_PATIENCE_MS) throw error;
      await new Promise((resolve) => setTimeout(resolve, pause * Math.random()));
    }
  }
}
