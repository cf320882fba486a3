import { join } from "node:path";
import Database from "better-sqlite3";
import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { subscribe } from "../../../../engine/features/live/subscribe.ts";
import { closeRuntime, openRuntime } from "../../../../engine/open-runtime.ts";
import { execute } from "../../../../engine/execute/execute.ts";
import { inFolder } from "../../../support/cli.js";
import { withEngine } from "../../../support/engine.js";
import { gather } from "../../../support/live.js";

const SCHEMA = "type Cat { id: ID! }  type Dog { id: ID! }";

async function withRuntime(options, use) {
  const { runtime } = await openRuntime([new Source(SCHEMA)], options);
  try {
    await use(runtime, (query, auth) => subscribe(runtime, { query, auth }));
  } finally {
    await closeRuntime(runtime);
  }
}

const timers = () => process.getActiveResourcesInfo().filter((name) => name === "Timeout").length;

test("a write by another program refreshes live queries", () =>
  inFolder(({ path }) => {
    const db = join(path, "pets.sqlite");
    return withEngine(SCHEMA, { db }, async ({ engine }) => {
      const live = gather(engine.subscribe("subscription { readCat { id } }"));
      await live.has([[]]);
      const other = new Database(db);
      other.exec("insert into Cat (id) values ('tom')");
      other.close();
      await live.has([[], [{ id: "tom" }]]);
    });
  }));

test("a commit runs only the live queries that read its tables, once for all their subscribers", () =>
  withRuntime({}, async (runtime, follow) => {
    const cats = Array.from({ length: 50 }, (_, sub) => follow("subscription { readCat { id } }", { sub }));
    const dogs = follow("subscription { readDog { id } }");
    await Promise.all([...cats, dogs].map((stream) => stream.next()));

    let statements = 0;
    const { store } = runtime;
    const value = store.value.bind(store);
    store.value = (...call) => (statements++, value(...call));
    await execute(runtime, { query: `mutation { createCat(input: { id: "tom" }) { id } }` });
    for (const stream of cats)
      assert.is((await stream.next()).value.body, `{"data":{"readCat":[{"id":"tom"}]}}`);
    assert.is(statements, 1);
  }));

test("writes are followed only while someone is subscribed, and no timer is left behind", () =>
  inFolder(({ path }) =>
    withRuntime({ db: join(path, "pets.sqlite") }, async (runtime, follow) => {
      const before = timers();
      const auth = { exp: Date.now() / 1000 + 3600 };
      assert.is(runtime.observers.size, 0);
      const streams = ["readCat", "readCat", "createdCat"].map((field) =>
        follow(`subscription { ${field} { id } }`, auth),
      );
      await streams[0].next();
      const waiting = streams[2].next();
      for (const stream of streams) {
        assert.is(runtime.observers.size, 1);
        await stream.return();
      }
      assert.equal(await waiting, { done: true, value: undefined });
      assert.equal([runtime.observers.size, timers()], [0, before]);
    }),
  ));

test("a query or a mutation gives one result, and ends", () =>
  withEngine(SCHEMA, {}, async ({ engine }) => {
    const stream = gather(engine.subscribe(`mutation { createCat(input: { id: "tom" }) { id } }`));
    await stream.ended;
    assert.equal(stream.seen, [[{ id: "tom" }]]);
  }));

test("variables that JSON cannot hold keep their meaning", () =>
  withEngine("type Log { id: Int!  at: DateTime  size: BigInt }", {}, async (api) => {
    const variables = { at: new Date(0), size: 2n ** 60n };
    const declared = "($at: DateTime, $size: BigInt)";
    const filter = "{ at: { eq: $at }, size: { eq: $size } }";
    const created = gather(
      api.engine.subscribe(`subscription ${declared} { createdLog(input: ${filter}) { id } }`, variables),
    );
    await api.data(
      `mutation ${declared} { createLog(inputs: [{ at: $at }, { at: $at, size: $size }]) { id } }`,
      variables,
    );
    await created.has([{ id: 2 }]);
  }));

test.run();
