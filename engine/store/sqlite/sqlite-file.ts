import { accessSync, constants, existsSync, readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Awaitable } from "../../base/awaitable.ts";
import type { DatabaseKey } from "../../base/database-key.ts";
import { EngineError, unavailable } from "../../base/engine-error.ts";
import { sql } from "../../sql/sql.ts";
import { checkKeyBeforeRecovery } from "./check-key.ts";
import { Connection } from "./driver/connection.ts";
import { openNativeDriver } from "./driver/native-driver.ts";
import { decryptImage, wrongKey } from "./driver/sqlcipher.ts";
import { Locked, notADatabase, translateSqliteError } from "./driver/sqlite-errors.ts";

const LOCK_PATIENCE_MS = 8000;
/** Short, since it blocks the process, and the lock may be held by another connection of this one. */
const BLOCKING_WAIT_MS = 50;

export interface FileOptions {
  readonly readOnly?: boolean | undefined;
  readonly key?: DatabaseKey | undefined;
}

export interface OpenFile {
  readonly connection: Connection;
  /** Set where the file could only be read into memory. */
  readonly copied: boolean;
}

/**
 * Opens a database file for some work, which is tried again while the file is locked. The connection is left open if
 * the work succeeds. A failure names the file.
 */
export async function withOpenFile<T>(
  path: string,
  options: FileOptions,
  work: (file: OpenFile) => Awaitable<T>,
): Promise<T> {
  for (const started = Date.now(); ; await sleep(10 + Math.random() * 40)) {
    let file: OpenFile | undefined;
    try {
      file = openFile(path, options);
      return await work(file);
    } catch (caught) {
      file?.connection.driver.close();
      const error = translateSqliteError(caught);
      if (error instanceof Locked && Date.now() - started < LOCK_PATIENCE_MS) continue;
      throw error instanceof EngineError ? new EngineError(error.code, `${path}: ${error.message}`) : error;
    }
  }
}

/** The same, for work that is done with the connection when it returns. */
export function usingFile<T>(
  path: string,
  options: FileOptions,
  work: (connection: Connection) => Awaitable<T>,
): Promise<T> {
  return withOpenFile(path, options, async ({ connection }) => {
    const result = await work(connection);
    connection.driver.close();
    return result;
  });
}

export function openFile(path: string, { readOnly = false, key }: FileOptions): OpenFile {
  checkPlace(path, readOnly);
  if (!readOnly) checkKeyBeforeRecovery(path, key);
  const connection = new Connection(openNativeDriver(path, { readOnly, key, timeout: BLOCKING_WAIT_MS }));
  try {
    connection.value(sql`select count(*) from sqlite_schema`);
    return { connection, copied: false };
  } catch (error) {
    connection.driver.close();
    if (error instanceof Locked) throw error;
    if (key && (error as Error).message === notADatabase().message) throw wrongKey();
    if (readOnly && existsSync(`${path}-journal`))
      throw unavailable(
        "A crash left a write to it unfinished. Open it once for writing, with the sqlite3 shell or the query command.",
      );
    if (isWritable(dirname(path))) throw error;
    // A database with a write-ahead log needs two files beside it, even to be read. Without a log, its bytes will do.
    if (readOnly && !existsSync(`${path}-wal`)) {
      const image = key ? decryptImage(readFileSync(path), key) : readFileSync(path);
      return { connection: new Connection(openNativeDriver(image, { key })), copied: true };
    }
    throw unavailable("Its folder is read-only. Make the folder writable, or use --read-only.");
  }
}

export function isMissing(path: string): boolean {
  return !existsSync(path);
}

function checkPlace(path: string, readOnly: boolean): void {
  const folder = dirname(path);
  if (!existsSync(folder)) throw unavailable(`There is no folder ${folder}. Create it, or check --db.`);
  if (!existsSync(path)) {
    if (readOnly) throw unavailable("There is no such database. Check the path.");
    if (!isWritable(folder))
      throw unavailable(
        "The database cannot be created, since its folder is read-only. Name another place with --db.",
      );
  } else if (statSync(path).isDirectory()) {
    throw unavailable("This is a folder. Name a database file.");
  }
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
