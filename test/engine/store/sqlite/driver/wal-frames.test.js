import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withWalApplied } from "../../../../../engine/store/sqlite/driver/wal-frames.ts";
import { inFolder } from "../../../../support/cli.js";
import { forManySeeds } from "../../../execute/property/chance.js";

const PAGE = 512;
const FRAME = 24 + PAGE;

function databaseAndLog(path) {
  const writer = new Database(path);
  writer.exec(`pragma page_size = ${PAGE}; pragma journal_mode = wal; pragma synchronous = off;
    create table t (n); pragma wal_checkpoint(truncate)`);
  for (let n = 1; n <= 6; n++) writer.exec(`insert into t values (zeroblob(${n * 200}))`);
  const files = [readFileSync(path), readFileSync(`${path}-wal`)];
  writer.close();
  return files;
}

/** Makes the checksums right again, as a file that was made to mislead would have them. */
function resealed(log) {
  const word = (at) => (log[3] & 1 ? log.readUInt32BE(at) : log.readUInt32LE(at));
  let [first, second] = [0, 0];
  function add(start, end) {
    for (let at = start; at < end; at += 8) {
      first = (first + word(at) + second) >>> 0;
      second = (second + word(at + 4) + first) >>> 0;
    }
  }
  const seal = (at) => [first, second].forEach((sum, index) => log.writeUInt32BE(sum, at + index * 4));
  add(0, 24);
  seal(24);
  for (let frame = 32; frame + FRAME <= log.length; frame += FRAME) {
    add(frame, frame + 8);
    add(frame + 24, frame + FRAME);
    seal(frame + 16);
  }
  return log;
}

test("a log that is cut or damaged anywhere gives the database that SQLite recovers", () =>
  inFolder(({ path }) => {
    const [database, log] = databaseAndLog(join(path, "a.db"));
    const copy = join(path, "b.db");
    return forManySeeds(60, async ({ below, oneIn }) => {
      const damaged = Buffer.from(log.subarray(0, oneIn(2) ? log.length : 1 + below(log.length)));
      if (!oneIn(4)) damaged[8 + below(damaged.length)] ^= 1 << below(8);
      rmSync(`${copy}-shm`, { force: true });
      writeFileSync(copy, database);
      writeFileSync(`${copy}-wal`, damaged);
      new Database(copy).exec("pragma synchronous = off; select * from t").close();
      assert.ok(readFileSync(copy).equals(withWalApplied(database, damaged)));
    });
  }));

test("a log with right checksums and any sizes gives a small image or a clear error", () =>
  inFolder(({ path }) => {
    const [database, log] = databaseAndLog(join(path, "a.db"));
    assert.ok(resealed(Buffer.from(log)).equals(log));
    return forManySeeds(300, async ({ below, pick }) => {
      const forged = Buffer.from(log);
      const frame = 32 + below((log.length - 32) / FRAME) * FRAME;
      forged.writeUInt32BE(pick([0, 1, 7, 513, 1024, 2 ** 20, 2 ** 32 - 1]), pick([8, frame, frame + 4]));
      let image;
      try {
        image = withWalApplied(database, resealed(forged));
      } catch (error) {
        return assert.match(error.message, "write-ahead log is damaged");
      }
      assert.ok(image.length < 100_000);
    });
  }));

test.run();
