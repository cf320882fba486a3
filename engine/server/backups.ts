export interface BackupFile {
  readonly name: string;
  readonly time: number;
  readonly bytes: number;
}

/** The backups of `--backup-to`. */
export interface Backups {
  readonly folder: string;
  /** The time between two, as `--backup-every` spells it, and in milliseconds. */
  readonly every: string;
  readonly period: number;
  readonly keep: number;
  /** Oldest first. */
  list(): BackupFile[];
  /** Makes one now, and removes none. */
  make(): Promise<void>;
}
