import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, rmSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { program, programArguments } from "../../../support/cli.js";
import { withDatabase } from "../../../support/database.js";

// TEST_KILLS=200 node test/engine/store/migrate/kills.test.js
const KILLS = Number(process.env.TEST_KILLS ?? 3);
const fractions = fc
  .sample(fc.noBias(fc.nat(999)), { seed: 61, numRuns: KILLS })
  .map((number) => number / 1000);

const start = (db, args) =>
  spawn(program, [...programArguments, ...args], { cwd: db.folder, stdio: "ignore" });

const ROWS = 30_000;
const shop = (amount) => `
  type Customer { id: ${amount === "cents: Int!" ? "Int" : "ID"}!  sales: [Sale!]! }
  type Sale { id: Int!  customer: Customer! @onDelete(action: CASCADE)  note: String  ${amount} }`;
const [OLD, NEW] = [shop("cents: Int!"), shop(`amount: Decimal! @rename(oldName: "cents") @index`)];

async function fillShop(db) {
  await db.open(OLD);
  db.exec(`
    with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < ${ROWS})
    insert into Customer select n from numbers;
    insert into Sale (id, customer, note, cents) select id, id, hex(zeroblob(200)), 2 from Customer`);
  db.file("app.graphql", NEW);
}

test("a migration that is killed leaves the old database or the new one, whole", () =>
  withDatabase(async (db) => {
    await fillShop(db);
    const [pristine, log] = [`${db.path}.pristine`, `${db.path}-wal`];
    copyFileSync(db.path, pristine);
    const outcomes = { cents: 0, amount: 0 };

    for (const fraction of fractions.slice(0, 20)) {
      for (const file of [log, `${db.path}-shm`]) rmSync(file, { force: true });
      copyFileSync(pristine, db.path);
      const child = start(db, ["migrate", "app.graphql"]);
      const exited = once(child, "close");
      // The log's growth shows how far the migration has come, on a machine of any speed.
      const size = fraction * 1.2 * statSync(pristine).size;
      while (child.exitCode === null && !(statSync(log, { throwIfNoEntry: false })?.size > size))
        await sleep(1);
      child.kill("SIGKILL");
      await exited;

      const [[column]] = db.select(
        "select name from pragma_table_info('Sale') where name in ('cents', 'amount')",
      );
      outcomes[column]++;
      assert.equal(db.select("pragma integrity_check"), [["ok"]]);
      assert.equal(
        db.select(`select count(*), total(${column}) from Sale join Customer on Customer.id = customer`),
        [[ROWS, 2 * ROWS]],
      );
      assert.equal(await db.migrate(column === "cents" ? OLD : NEW, { dryRun: true }), {
        steps: [],
        losses: [],
      });
    }
    assert.ok(outcomes.cents > 0, "No kill came before the commit.");
    if (process.env.TEST_KILLS) console.log(`old: ${outcomes.cents}, new: ${outcomes.amount}`);
  }));

test("processes that open one database at once create it once, and migrate it once", () =>
  withDatabase(async (db) => {
    const together = async () => {
      const children = [1, 2, 3].map(() =>
        start(db, ["query", "app.graphql", "mutation { createTick(input: {}) { id } }"]),
      );
      assert.equal(
        await Promise.all(children.map(async (child) => (await once(child, "close"))[0])),
        [0, 0, 0],
      );
    };
    db.file("app.graphql", "type Tick { id: Int!  a: Int @default(value: 1)  b: Int @default(value: 2) }");
    assert.not.ok(existsSync(db.path));
    await together();
    db.file(
      "app.graphql",
      `type Tick { id: Int!  a: Int @rename(oldName: "b")  b: Int @rename(oldName: "a") }`,
    );
    await together();
    assert.equal(db.select("select a, b, count(*) from Tick group by a, b"), [
      [null, null, 3],
      [2, 1, 3],
    ]);
  }));

test("a server that is killed under load has every write that it acknowledged, and no half of any", () =>
  withDatabase(async (db) => {
    db.file(
      "app.graphql",
      "type Order { id: ID!  lines: [Line!]! }  type Line { id: Int!  order: Order! }  type Receipt { id: ID! }",
    );
    const operation = `mutation ($id: ID!) {
      createOrder(input: { id: $id, lines: { create: [{}, {}, {}] } }) { id }
      createReceipt(input: { id: $id }) { id } }`;
    const acknowledged = [];
    let sent = 0;

    for (const fraction of fractions) {
      const server = await db.serve(["app.graphql"]);
      const goal = acknowledged.length + 1 + Math.floor(fraction * 100);
      let killed;
      async function client() {
        for (;;) {
          const id = String(++sent);
          const result = await server
            .post(operation, { id })
            .catch((error) => (killed ? undefined : Promise.reject(error)));
          if (!result) return;
          assert.equal(result.errors, undefined);
          if (acknowledged.push(id) >= goal)
            killed ??= sleep(fraction * 10).then(() => server.stop("SIGKILL"));
        }
      }
      await Promise.all(Array.from({ length: 12 }, client));
      await killed;

      // From a copy, so that it is the next server that recovers the log.
      await withDatabase((copy) => {
        for (const suffix of ["", "-wal"]) copyFileSync(db.path + suffix, copy.path + suffix);
        const orders = copy.select(`select id from "Order" order by id`).flat();
        const stored = new Set(orders);
        assert.equal(
          acknowledged.filter((id) => !stored.has(id)),
          [],
        );
        assert.equal(copy.select("select id from Receipt order by id").flat(), orders);
        assert.equal(
          copy.select(`select "order" from Line group by 1 having count(*) = 3 order by 1`).flat(),
          orders,
        );
        assert.equal(copy.select("select count(*) from Line"), [[3 * orders.length]]);
        assert.equal(copy.select("pragma integrity_check"), [["ok"]]);
      });
    }
    if (process.env.TEST_KILLS) console.log(`${KILLS} kills, ${acknowledged.length} acknowledged writes`);
  }));

test.run();
