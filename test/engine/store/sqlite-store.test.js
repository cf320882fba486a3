import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { sql } from "../../../engine/sql/sql.ts";
import { inFolder } from "../../support/cli.js";
import { withEngine } from "../../support/engine.js";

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

test("a plain string cannot become SQL", () => {
  assert.throws(() => sql`select ${"1; drop table Tick"}`, /Only SQL fragments/);
});

test.run();
