import { realpathSync } from "node:fs";
import { availableParallelism } from "node:os";
import { checkStillServes } from "../migrate/still-serves.ts";
import type { Connection } from "./driver/connection.ts";
import { FileWatch } from "./driver/file-watch.ts";
import { openNativeDriver, type NativeOptions } from "./driver/native-driver.ts";
import { ReaderPool } from "./driver/reader-pool.ts";
import { startReaderThread } from "./driver/reader-thread.ts";
import { SlowReads } from "./driver/slow-reads.ts";
import type { FileAccess } from "./driver/sqlite-store.ts";
import { readRecord } from "./migrate/stored-record.ts";
import type { FileOptions } from "./sqlite-file.ts";

const MIN_THREADS = 3;
const MAX_THREADS = 7;

/** What a store needs of the file that a connection has just been made ready on. */
export function fileAccess(
  db: string,
  writer: Connection,
  { readOnly, key }: FileOptions,
  hostFunctions: readonly string[],
): FileAccess {
  const path = realpathSync(db);
  const opened = recordedModel(writer);
  const watch = new FileWatch(path);
  /** Every reader is opened with these, on the main thread or on another. */
  const options: NativeOptions = { readOnly: true, key };
  const threads = Math.min(Math.max(availableParallelism(), MIN_THREADS), MAX_THREADS);

  /** A reader that opened the path anew would find another database there, or none. */
  const inPlace =
    <T>(open: (path: string, options: NativeOptions) => T) =>
    (): T => {
      watch.checkInPlace();
      return open(path, options);
    };

  return {
    openReader: inPlace(openNativeDriver),
    slowReads: new SlowReads(
      new ReaderPool(
        inPlace((...file) => startReaderThread(...file, hostFunctions)),
        threads,
      ),
    ),
    gather: () => new Promise((resolve) => setImmediate(resolve)),
    checkInPlace: () => watch.checkInPlace(),
    checkRoom: () => void (readOnly || watch.checkRoom()),
    checkSchema: (connection) => checkStillServes(opened, recordedModel(connection)),
  };
}

function recordedModel(connection: Connection): string | undefined {
  const record = readRecord(connection);
  return record.kind === "recorded" ? record.model : undefined;
}
