import { unavailable } from "../../../base/engine-error.ts";

const SIGNATURE = "SQLite format 3";

/** Makes a file's bytes fit to open in memory, in place. Throws if they are not a database. */
export function asMemoryImage<Bytes extends Uint8Array>(image: Bytes): Bytes {
  if (image.length > 0 && !isSqliteImage(image)) {
    throw unavailable("The bytes given as `db` are not an SQLite database. Pass what snapshot() returned.");
  }
  // A database in memory cannot be in WAL mode, which bytes 18 and 19 of the header record.
  return image.fill(1, 18, 20);
}

export function isSqliteImage(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, SIGNATURE.length)) === SIGNATURE;
}

/** Bytes 56 to 59 of the header give the encoding of all text: 1 for UTF-8, and 2 or 3 for UTF-16. */
export function isUtf16Image(bytes: Uint8Array): boolean {
  return isSqliteImage(bytes) && (bytes[59] === 2 || bytes[59] === 3);
}
