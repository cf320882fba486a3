import { statfsSync, statSync } from "node:fs";
import { outage } from "../../../base/outage.ts";

/** With less room than this, the next write is likely to fail. */
const LEAST_FREE_BYTES = 256 * 1024;

/**
 * Notices that a database file is no longer the one that was opened. The system lets a program go on writing to a
 * deleted file, and SQLite would acknowledge commits that nobody can ever read again.
 */
export class FileWatch {
  readonly #path: string;
  readonly #inodes = new Map<string, number | undefined>();

  /** `path` has no symbolic link in it, since SQLite keeps the log beside the real file. */
  constructor(path: string) {
    this.#path = path;
    for (const file of [path, `${path}-wal`]) {
      const inode = inodeOf(file);
      if (inode !== undefined) this.#inodes.set(file, inode);
    }
  }

  checkInPlace(): void {
    for (const [file, inode] of this.#inodes) {
      if (inodeOf(file) === inode) continue;
      throw outage(
        "The database file was deleted, moved or replaced while in use. Nothing was stored. Put it back, or restart the engine.",
        `${file} is not the file that was opened`,
      );
    }
  }

  checkRoom(): void {
    const { bavail, bfree, bsize, blocks } = statfsSync(this.#path);
    const free = (process.getuid?.() === 0 ? bfree : bavail) * bsize;
    // Some network file systems give no sizes at all.
    if (blocks > 0 && free < LEAST_FREE_BYTES)
      throw outage("The disk is full. Free some space.", `${free} bytes are free for ${this.#path}`);
  }
}

function inodeOf(path: string): number | undefined {
  try {
    return statSync(path).ino;
  } catch {
    return undefined;
  }
}
