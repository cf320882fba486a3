import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { safeStorage } from "electron";

/** The database's key. It is made on the first run, and kept in a file that the system's keychain protects. */
export async function keyIn(file) {
  const unprotected =
    process.platform === "linux" && safeStorage.getSelectedStorageBackend() === "basic_text";
  if (unprotected || !(await safeStorage.isAsyncEncryptionAvailable()))
    throw new Error("The system has no keychain to keep the key in.");

  if (!existsSync(file)) await store(file, randomBytes(32).toString("base64"));
  const { result, shouldReEncrypt } = await safeStorage.decryptStringAsync(readFileSync(file));
  if (shouldReEncrypt) await store(file, result);
  return new Uint8Array(Buffer.from(result, "base64"));
}

/** The file is whole and on the disk before it gets its name. */
async function store(file, key) {
  writeFileSync(`${file}.new`, await safeStorage.encryptStringAsync(key), { mode: 0o600, flush: true });
  renameSync(`${file}.new`, file);
}
