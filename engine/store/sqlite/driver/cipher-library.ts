import { createRequire } from "node:module";
import type Database from "better-sqlite3";
import { KEY_BYTES, type DatabaseKey } from "../../../base/database-key.ts";
import { unavailable } from "../../../base/engine-error.ts";
import { NODE_API } from "./addon-needs.ts";
import { keyLiteral, notEncrypted } from "./sqlcipher.ts";
import { isSqliteImage } from "./sqlite-image.ts";

const PACKAGE = "better-sqlite3-multiple-ciphers";

/** better-sqlite3 with encryption, which is an optional peer of the package. */
export function cipherLibrary(): typeof Database {
  if (Number(process.versions.napi) < NODE_API)
    throw unavailable("An encrypted database needs Node 22.14 or later (23.6 of the 23s).");
  try {
    return createRequire(import.meta.url)(PACKAGE) as typeof Database;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    throw unavailable(`An encrypted database needs one more package. Run: npm install ${PACKAGE}`);
  }
}

/** Gives a new connection its key. A wrong one shows at the first read. */
export function applyKey(database: Database.Database, key: DatabaseKey): void {
  // Any key makes SQLite read the file's salt, or choose one. Reading it here would drop this process's locks.
  database.exec(
    `pragma cipher = 'sqlcipher'; pragma legacy = 4; pragma key = "x'${"00".repeat(KEY_BYTES)}'"`,
  );
  const salt = Buffer.from(database.pragma("cipher_salt", { simple: true }) as string, "hex");
  if (isSqliteImage(salt)) throw notEncrypted();
  database.exec(`pragma key = "${keyLiteral(key, salt)}"`);
}
