import { randomBytes } from "node:crypto";
import { closeSync, existsSync, fchmodSync, fchownSync, fsyncSync, openSync } from "node:fs";
import { realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import type { DatabaseKey } from "../../base/database-key.ts";
import { EngineError, unavailable } from "../../base/engine-error.ts";
import { checkKeyBeforeRecovery } from "./check-key.ts";
import type { Driver } from "./driver/driver.ts";
import { openNativeDriver } from "./driver/native-driver.ts";
import { keyLiteral, PAGE_BYTES, SALT_BYTES, wrongKey } from "./driver/sqlcipher.ts";
import { Locked, translateSqliteError } from "./driver/sqlite-errors.ts";

type Key = DatabaseKey | undefined;

const LOCK_PATIENCE_MS = 1000;

/**
 * Encrypts a file, changes its key or decrypts it. A whole copy under the new key takes the file's name in one step,
 * so a crash leaves one or the other. It must be the process's first use of a key.
 */
export function rekeyFile(path: string, key: Key, newKey: Key): void {
  // The copy's key can be given only in a URI, and the addon looks at this when it is loaded.
  process.env.SQLITE_USE_URI = "1";
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile())
      throw unavailable("There is no such database. Check the path.");
    checkKeyBeforeRecovery(path, key);
    replace(realpathSync(path), key, newKey);
  } catch (caught) {
    const error =
      key && (caught as { code?: string }).code === "SQLITE_NOTADB"
        ? wrongKey()
        : translateSqliteError(caught);
    if (!(error instanceof EngineError)) throw error;
    const inUse = "The database is in use. Stop the programs that have it open. Nothing was changed.";
    throw new EngineError(error.code, `${path}: ${error instanceof Locked ? inUse : error.message}`);
  }
}

function replace(file: string, key: Key, newKey: Key): void {
  const partial = `${file}.rekey.partial`;
  const source = openNativeDriver(file, { key, ciphers: true, timeout: LOCK_PATIENCE_MS });
  try {
    const hadLog = source.prepare("pragma journal_mode").value([]) === "wal";
    // A log under the old key must not be left beside the new file. The lock is held until closing.
    source.exec("pragma journal_mode = delete; pragma locking_mode = exclusive; begin exclusive; commit");
    try {
      writeCopy(source, file, partial, newKey);
      if (hadLog) useLog(partial, newKey);
      // Windows cannot replace a file that is open.
      if (process.platform === "win32") source.close();
      renameSync(partial, file);
    } catch (error) {
      removeWithJournal(partial);
      source.close();
      if (hadLog) useLog(file, key);
      throw error;
    }
    if (process.platform !== "win32") syncFolder(dirname(file));
  } finally {
    source.close();
  }
}

/** `vacuum into` keeps rowids, which search indexes refer to. SQLCipher's own `rekey` may number them anew. */
function writeCopy(source: Driver, file: string, partial: string, key: Key): void {
  removeWithJournal(partial);
  const descriptor = openSync(partial, "wx", 0o600);
  try {
    const literal = key ? keyLiteral(key, randomBytes(SALT_BYTES)) : "";
    source.exec(`pragma temp_store = memory; pragma page_size = ${PAGE_BYTES}`);
    source
      .prepare("vacuum into ?")
      .run([`${pathToFileURL(partial).href}?cipher=sqlcipher&legacy=4&key=${literal}`]);
    const { mode, uid, gid } = statSync(file);
    fchmodSync(descriptor, mode);
    if (process.getuid?.() === 0) fchownSync(descriptor, uid, gid);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function useLog(file: string, key: Key): void {
  const driver = openNativeDriver(file, { key, ciphers: true });
  try {
    driver.exec("pragma journal_mode = wal");
  } finally {
    driver.close();
  }
}

function removeWithJournal(file: string): void {
  for (const each of [file, `${file}-journal`, `${file}-wal`, `${file}-shm`].filter(existsSync)) rmSync(each);
}

function syncFolder(folder: string): void {
  const descriptor = openSync(folder, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
