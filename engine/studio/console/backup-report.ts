import { badInput } from "../../base/engine-error.ts";
import type { BackupFile, Backups } from "../../server/backups.ts";
import type { StudioContext } from "../../server/site.ts";
import { isPostgresUrl } from "../../store/open-store.ts";

export interface BackupReport {
  readonly isPostgres: boolean;
  /** Absent without `--backup-to`. */
  readonly schedule?: Pick<Backups, "folder" | "every" | "period" | "keep"> & {
    /** In milliseconds, and negative once the time has passed. Null before the first backup. */
    readonly dueIn: number | null;
  };
  /** Newest first. */
  readonly files: readonly BackupFile[];
}

export function backupReport({ runtime, backups }: StudioContext): BackupReport {
  const isPostgres = isPostgresUrl(runtime.options.db);
  if (!backups) return { isPostgres, files: [] };
  const { folder, every, keep, period } = backups;
  const files = backups.list().reverse();
  const dueIn = files[0] ? files[0].time + period - Date.now() : null;
  return { isPostgres, schedule: { folder, every, period, keep, dueIn }, files };
}

export async function backUpNow({ backups }: StudioContext): Promise<boolean> {
  if (!backups) throw badInput("The server has no folder for backups. Start it with --backup-to DIR.");
  await backups.make();
  return true;
}
