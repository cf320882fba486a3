import { closeSync, existsSync, openSync, readSync, realpathSync } from "node:fs";
import type { DatabaseKey } from "../../base/database-key.ts";
import { openNativeDriver } from "./driver/native-driver.ts";
import { decryptImage, PAGE_BYTES, wrongKey } from "./driver/sqlcipher.ts";
import { notADatabase } from "./driver/sqlite-errors.ts";
import { isSqliteImage } from "./driver/sqlite-image.ts";

/**
 * Refuses a wrong or missing key before SQLite recovers from a crash. Without the right key it would take the log or
 * the journal for garbage, and might delete it.
 */
export function checkKeyBeforeRecovery(path: string, key: DatabaseKey | undefined): void {
  if (!existsSync(path)) return;
  const file = realpathSync(path);
  if (!existsSync(`${file}-wal`) && !existsSync(`${file}-journal`)) return;

  const reader = openNativeDriver(file, { readOnly: true, timeout: 0, key });
  try {
    reader.exec("pragma schema_version");
  } catch (error) {
    // Any other failure comes again when the file is opened for writing.
    const { code } = error as { code?: string };
    if (code === "SQLITE_NOTADB") throw key ? wrongKey() : notADatabase();
    if (code === "SQLITE_READONLY_ROLLBACK") checkFirstPage(file, key);
  } finally {
    reader.close();
  }
}

/** SQLite reads nothing until a journal is played back. Nobody has a lock meanwhile, so none is dropped here. */
function checkFirstPage(file: string, key: DatabaseKey | undefined): void {
  const page = new Uint8Array(PAGE_BYTES);
  const descriptor = openSync(file, "r");
  try {
    readSync(descriptor, page);
  } finally {
    closeSync(descriptor);
  }
  if (page.every((byte) => byte === 0)) return;
  if (key) decryptImage(page, key);
  else if (!isSqliteImage(page)) throw notADatabase();
}
