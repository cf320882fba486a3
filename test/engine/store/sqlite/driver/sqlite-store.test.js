import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { sql, trusted } from "../../../../../engine/sql/sql.ts";
import { Connection } from "../../../../../engine/store/sqlite/driver/connection.ts";
import { openNativeDriver } from "../../../../../engine/store/sqlite/driver/native-driver.ts";
import { WriteQueue } from "../../../../../engine/store/sqlite/driver/write-queue.ts";
import { inFolder } from "../../../../support/cli.js";
import { withEngine } from "../../../../support/engine.js";

const schema = `type Tick { id: Int! }`;
const CREATE = `mutation { createTick(input: {}) { id } }`;

for (const place of ["a file", "memory"]) {
  test(`a reader of ${place} never sees an open transaction's rows`, () =>
    inFolder(({ path }) =>
      withEngine(
        schema,
        { db: place === "memory" ? ":memory:" : join(path, "ticks.sqlite") },
        async (api) => {
          let read;
          const undone = api.engine.transaction(async (tx) => {
            await tx.execute(CREATE);
            await sleep(30);
            throw new Error("undone");
          });
          setTimeout(() => (read = api.one("{ readTick { id } }")), 10);
          await undone.then(assert.unreachable, () => {});
          assert.equal(await read, []);
        },
      ),
    ));
}

test("a write waits for another program's lock, and reads go on meanwhile", () =>
  inFolder(({ path }) =>
    withEngine(schema, { db: join(path, "ticks.sqlite") }, async (api) => {
      const other = new Database(join(path, "ticks.sqlite"));
      other.exec("begin immediate; insert into Tick values (5)");
      const write = api.one(CREATE);
      await sleep(50);
      await api.ids("readTick", []);
      other.exec("commit");
      assert.equal(await write, [{ id: 6 }]);
      assert.is(other.pragma("journal_mode", { simple: true }), "wal");
      other.close();
    }),
  ));

/** An engine on a file that another program made, which has no write-ahead log. */
function withAdopted(definitions, options, use) {
  return inFolder(({ path }) => {
    const db = join(path, "ticks.sqlite");
    const other = new Database(db).exec(definitions);
    return withEngine(schema, { ...options, db }, (api) => use(api, other)).finally(() => other.close());
  });
}

const TICKS = "create table Tick (id integer primary key);";

test("without a log, a read behind a commit that waits for a reader lets that reader finish", () =>
  withAdopted(TICKS, {}, async (api, other) => {
    other.exec("begin; select * from Tick");
    const write = api.one(CREATE);
    await sleep(50);
    const read = api.run("{ readTick { id } }");
    await sleep(50);
    other.exec("commit");
    assert.equal(await write, [{ id: 1 }]);
    assert.is((await read).errors, undefined);
  }));

test("a transaction that SQLite has rolled back by itself says so at its commit", async () => {
  const connection = new Connection(openNativeDriver(":memory:"));
  connection.driver.exec(TICKS);
  const ended = new WriteQueue(connection).transact(async (transaction) => {
    assert.throws(() => transaction.run(sql`insert or rollback into Tick values (1), (1)`));
  });
  assert.match(await ended.catch(({ message }) => message), "ended by an earlier failure");
  connection.driver.close();
});

test("WebAssembly refuses a database in UTF-16, and does not call it damaged", async () => {
  const refused = withAdopted(`pragma encoding = 'UTF-16le'; ${TICKS}`, { sandbox: true }, () => "opened");
  assert.match(await refused.catch(({ message }) => message), /is in UTF-16.*without --sandbox/);
});

test("each of SQLite's limits is told apart, and an error that only quotes such words is none", () => {
  const connection = new Connection(openNativeDriver(":memory:"));
  const fails = (text, message) => assert.throws(() => connection.run(trusted(text)), message);
  fails(`select 'a' glob '${"a".repeat(50_001)}'`, /`like` pattern is too long/);
  fails(`select 1${" + 1".repeat(1001)}`, /too complex for one statement/);
  fails(`select ${"(".repeat(3000)}1${")".repeat(3000)}`, /too complex for one statement/);
  fails(`select "too many"`, /no such column/);
  connection.driver.exec(`
    create table link (id integer primary key, parent references link on delete cascade);
    with recursive n (i) as (select 1 union all select i + 1 from n where i < 1100) insert into link select i, nullif(i - 1, 0) from n`);
  fails("delete from link where id = 1", /triggers or cascades go more than 1,000 levels deep/);
  connection.driver.close();
});

test("a plain string cannot become SQL", () => {
  assert.throws(() => sql`select ${"1; drop table Tick"}`, /Only SQL fragments/);
});

test.run();
