// The file format of SQLCipher 4, with its default settings. A file begins with its salt, and each page ends with
// an initialisation vector and an HMAC.
import { BoundedCache } from "../../../base/bounded-cache.ts";
import { KEY_BYTES, type DatabaseKey } from "../../../base/database-key.ts";
import { EngineError, unavailable } from "../../../base/engine-error.ts";
import { isSqliteImage } from "./sqlite-image.ts";

export const PAGE_BYTES = 4096;
export const SALT_BYTES = 16;
const IV_START = PAGE_BYTES - 80;
const HMAC_START = PAGE_BYTES - 64;
const PASSPHRASE_ROUNDS = 256_000;
const HMAC_SALT_MASK = 0x3a;

/** Deriving a key is slow by design, and a store opens many connections. */
const derived = new BoundedCache<Buffer>(64);

const crypto = () => process.getBuiltinModule("node:crypto");

export function wrongKey(): EngineError {
  return unavailable(
    "The key does not open this database: it is the wrong key, or the file is no SQLCipher 4 database. Nothing was changed.",
  );
}

export function notEncrypted(): EngineError {
  return unavailable(
    "A key was given, but this database is not encrypted. Leave out the key, or encrypt it with the rekey command.",
  );
}

/** The key in SQLCipher's notation for one that needs no deriving. */
export function keyLiteral(key: DatabaseKey, salt: Uint8Array): string {
  return `x'${Buffer.concat([pageKey(key, salt), salt]).toString("hex")}'`;
}

/** The plain form of an encrypted file's pages. Throws unless the key is theirs. */
export function decryptImage(image: Uint8Array, key: DatabaseKey): Uint8Array {
  if (image.length === 0) return image;
  if (isSqliteImage(image)) throw notEncrypted();
  const { createDecipheriv, createHmac, pbkdf2Sync } = crypto();
  const salt = image.subarray(0, SALT_BYTES);
  const secret = pageKey(key, salt);
  const hmacSalt = Uint8Array.from(salt, (byte) => byte ^ HMAC_SALT_MASK);
  const hmacSecret = pbkdf2Sync(secret, hmacSalt, 2, KEY_BYTES, "sha512");

  const plain = Buffer.alloc(image.length);
  const number = Buffer.alloc(4);
  plain.write("SQLite format 3");
  for (let offset = 0; offset < image.length; offset += PAGE_BYTES) {
    const page = image.subarray(offset, offset + PAGE_BYTES);
    const start = offset === 0 ? SALT_BYTES : 0;
    number.writeUInt32LE(offset / PAGE_BYTES + 1);
    const hmac = createHmac("sha512", hmacSecret).update(page.subarray(start, HMAC_START)).update(number);
    if (!hmac.digest().equals(page.subarray(HMAC_START))) {
      if (offset === 0) throw wrongKey();
      // SQLite may never have written a free page.
      if (page.every((byte) => byte === 0)) continue;
      throw unavailable("The database is damaged. Restore a backup.");
    }
    const cipher = createDecipheriv("aes-256-cbc", secret, page.subarray(IV_START, HMAC_START));
    plain.set(cipher.setAutoPadding(false).update(page.subarray(start, IV_START)), offset + start);
  }
  return plain;
}

function pageKey(key: DatabaseKey, salt: Uint8Array): Uint8Array {
  if (typeof key !== "string") return key;
  const hex = /^x'([\da-f]{64})'$/i.exec(key)?.[1];
  if (hex) return Buffer.from(hex, "hex");
  const name = crypto().createHash("sha256").update(salt).update(key).digest("hex");
  return (
    derived.get(name) ??
    derived.set(name, crypto().pbkdf2Sync(key, salt, PASSPHRASE_ROUNDS, KEY_BYTES, "sha512"), 1)
  );
}
