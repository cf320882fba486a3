import { atTime } from "../../base/at-time.ts";
import { BackupFolder } from "./backup-folder.ts";
import type { ServeFlags } from "./flags.ts";

export { prepareBackups } from "./backup-folder.ts";

const RETRY_MS = 60_000;

/** Backs up whenever the newest backup is old enough, so restarts neither skip nor add any. Gives what stops it. */
export function scheduleBackups(schema: string, folder: string, flags: ServeFlags): () => Promise<void> {
  const backups = new BackupFolder(schema, folder, flags);
  const { period } = backups;
  let cancel: (() => void) | undefined;
  let stopped = false;
  let running = round();

  async function round(): Promise<void> {
    let next: number;
    try {
      next = (backups.list().at(-1)?.time ?? -Infinity) + period;
      if (next <= Date.now()) {
        next = Date.now() + period;
        backups.removeUnfinished();
        await backups.make();
        backups.removeOld();
      }
    } catch (error) {
      console.error(`A backup failed, and will be tried again. ${(error as Error).message}`);
      next = Date.now() + Math.min(period, RETRY_MS);
    }
    // A backup may take longer than the period, and two cannot have the same second.
    if (!stopped) cancel = atTime(Math.max(next, Date.now() + 100), () => (running = round()));
  }

  return async () => {
    stopped = true;
    cancel?.();
    await running;
  };
}
