import { unavailable } from "../../../base/engine-error.ts";

export const WAL_HEADER_SIZE = 32;
const FRAME_HEADER_SIZE = 24;
const MAGIC = 0x377f0682;
const [SMALLEST_PAGE, LARGEST_PAGE] = [512, 65_536];

type Checksum = readonly [number, number];

/**
 * A database's bytes with the commits in its write-ahead log applied, as SQLite's recovery would: frames count up
 * to the last commit before the first whose salt or checksum is wrong. See https://sqlite.org/fileformat.html.
 */
export function withWalApplied(database: Uint8Array, wal: Uint8Array): Uint8Array {
  const log = new DataView(wal.buffer, wal.byteOffset, wal.length);
  if (wal.length < WAL_HEADER_SIZE || (log.getUint32(0) & ~1) !== MAGIC) return database;

  const pageSize = log.getUint32(8);
  if (pageSize < SMALLEST_PAGE || pageSize > LARGEST_PAGE || (pageSize & (pageSize - 1)) !== 0)
    return database;
  const frameSize = FRAME_HEADER_SIZE + pageSize;
  const matches = ([first, second]: Checksum, at: number): boolean =>
    first === log.getUint32(at) && second === log.getUint32(at + 4);

  let sum = checksum(log, 0, 24, [0, 0]);
  if (!matches(sum, 24)) return database;

  let lastCommit = 0;
  for (let frame = WAL_HEADER_SIZE; frame + frameSize <= wal.length; frame += frameSize) {
    sum = checksum(log, frame + FRAME_HEADER_SIZE, pageSize, checksum(log, frame, 8, sum));
    if (log.getBigUint64(frame + 8) !== log.getBigUint64(16) || !matches(sum, frame + 16)) break;
    // Pages are counted from 1.
    if (log.getUint32(frame) === 0) break;
    if (log.getUint32(frame + 4) !== 0) lastCommit = frame;
  }
  if (lastCommit === 0) return database;

  const size = log.getUint32(lastCommit + 4) * pageSize;
  // SQLite never writes the one page that holds its locks.
  if (size > database.length + wal.length + LARGEST_PAGE)
    throw unavailable("The database's write-ahead log is damaged. Restore a backup.");
  const image = new Uint8Array(size);
  image.set(database.subarray(0, image.length));
  for (let frame = WAL_HEADER_SIZE; frame <= lastCommit; frame += frameSize) {
    const place = (log.getUint32(frame) - 1) * pageSize;
    if (place < image.length) image.set(wal.subarray(frame + FRAME_HEADER_SIZE, frame + frameSize), place);
  }
  return image;
}

function checksum(log: DataView, start: number, length: number, [first, second]: Checksum): Checksum {
  const littleEndian = log.getUint32(0) === MAGIC;
  for (let at = start; at < start + length; at += 8) {
    first = (first + log.getUint32(at, littleEndian) + second) >>> 0;
    second = (second + log.getUint32(at + 4, littleEndian) + first) >>> 0;
  }
  return [first, second];
}
