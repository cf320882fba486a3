import { closeSync, existsSync, fstatSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { DatabaseKey } from "../../../base/database-key.ts";
import { unavailable } from "../../../base/engine-error.ts";
import { decryptImage } from "./sqlcipher.ts";
import { isSqliteImage } from "./sqlite-image.ts";
import { WAL_HEADER_SIZE, withWalApplied } from "./wal-frames.ts";

const PATIENCE_MS = 5000;
const MAX_SIZE = 2 ** 30;

/**
 * Closing any descriptor of a file drops every POSIX lock that the process has on it, a native connection's
 * included. So the descriptor of a database that is in use is kept, by inode.
 */
const kept = new Map<bigint, number>();

/**
 * A database file as of its latest commit, or undefined if there is no file. It is read without SQLite, so nothing
 * is locked or written, not even beside it. A read that a writer may have torn is made again.
 */
export async function readImage(path: string, key?: DatabaseKey): Promise<Uint8Array | undefined> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  if (!stats.isFile()) throw unavailable(`${path} is a folder. Give --db a file.`);
  if (stats.size > MAX_SIZE) throw unavailable(`${path} is larger than the 1 GB that --sandbox can hold.`);

  const file = realpathSync(path);
  for (const started = Date.now(); Date.now() - started < PATIENCE_MS; await sleep(20)) {
    const before = generation(file);
    if (hasOpenJournal(file)) continue;
    // A checkpoint only copies pages that are in the log, so the log read afterwards covers all that it changed.
    const [database, wal] = [readDatabase(file), readIfPresent(`${file}-wal`)];
    if (generation(file) !== before || hasOpenJournal(file)) continue;

    const image = withWalApplied(database, wal);
    if (key) return decryptImage(image, key);
    if (image.length > 0 && !isSqliteImage(image))
      throw unavailable(`${path} is not an SQLite database. Check --db. If it is encrypted, give its key.`);
    return image;
  }
  throw unavailable(
    `${path} is in the middle of a write. Try again; after a crash, open it once without --sandbox.`,
  );
}

/** Changes when the log starts over, or, with no log, when the file is written. */
function generation(file: string): string {
  const header = readIfPresent(`${file}-wal`, WAL_HEADER_SIZE);
  if (header.length > 0) return header.join();
  const { mtimeNs, size } = statSync(file, { bigint: true });
  return `${mtimeNs} ${size}`;
}

/** A rollback journal has a header only while the database itself may be half written. */
function hasOpenJournal(file: string): boolean {
  return readIfPresent(`${file}-journal`, 8).some((byte) => byte !== 0);
}

function readDatabase(file: string): Uint8Array {
  const { ino } = statSync(file, { bigint: true });
  const descriptor = kept.get(ino) ?? openSync(file, "r");
  if (existsSync(`${file}-shm`)) kept.set(ino, descriptor);
  try {
    return readStart(descriptor);
  } finally {
    if (!kept.has(ino)) closeSync(descriptor);
  }
}

function readIfPresent(file: string, limit?: number): Uint8Array {
  let descriptor: number | undefined;
  try {
    return readStart((descriptor = openSync(file, "r")), limit);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return new Uint8Array();
    throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function readStart(descriptor: number, limit = fstatSync(descriptor).size): Uint8Array {
  const bytes = new Uint8Array(limit);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, limit, 0));
}
