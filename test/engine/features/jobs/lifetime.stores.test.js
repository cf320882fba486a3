import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { store } from "../../../support/engine.js";
import { eventually } from "../../../support/live.js";
import { withLog } from "../../../support/log.js";
import { withStoreDatabase } from "../../../support/store-database.js";

const SCHEMA = `type Note @db(name: "note") { id: Int!  text: String }`;
const create = (id) => `mutation { createNote(input: { id: ${id} }) { id } }`;
const hooksFor = (ran, more) => ({
  Note: { afterCreate: ({ id }, ctx) => ctx.enqueue("tell", { id }) },
  jobs: { tell: ({ id }) => ran.push(id) },
  ...more,
});

test("a job outlasts a migration that rebuilds its database, and an engine that cannot run it", () =>
  withStoreDatabase(async ({ open }) => {
    const ran = [];
    const hooks = hooksFor(ran);
    await open(SCHEMA, ({ data }) => data(create(1)), { hooks, noJobs: true });
    const changed = SCHEMA.replace("text: String", "text: Int @unique  more: String @search");
    await withLog(async (log) => {
      await open(changed, ({ engine }) => engine.runJobs());
      assert.match(log.at(-1), /jobs named "tell" are waiting/);
    });
    await open(changed, ({ ids }) => ids("readNote", [1]), { hooks, readOnly: true });
    assert.equal(ran, []);
    await open(changed, () => eventually(() => ran, [1]), { hooks });
  }));

test("another program's database gets the table only with its first job, and stays adopted", () =>
  withStoreDatabase(async ({ open, exec, select }) => {
    await exec("create table note (id integer primary key, text text)");
    const ran = [];
    await open(SCHEMA, ({ engine }) => engine.runJobs(), { hooks: hooksFor(ran) });
    const jobs = async () => select("select state from _sdlite_jobs");
    assert.match(await jobs().catch(String), /no such table|does not exist/);
    for (const id of [1, 2])
      await open(SCHEMA, ({ data, engine }) => data(create(id)).then(engine.runJobs), {
        hooks: hooksFor(ran),
      });
    assert.equal(
      [ran, await jobs()],
      [
        [1, 2],
        [["done"], ["done"]],
      ],
    );
  }));

test("a job's writes reach live queries", () =>
  withStoreDatabase(({ open }) => {
    const tell = (_args, ctx) =>
      ctx.execute(
        `mutation { updateManyNote(all: true, set: { text: "told" }) { affected } }`,
        {},
        { system: true },
      );
    return open(
      SCHEMA,
      async ({ engine, data }) => {
        const results = engine.subscribe(`subscription { readNote(input: { text: { eq: "told" } }) { id } }`);
        assert.equal((await results.next()).value.data, { readNote: [] });
        await data(create(1));
        assert.equal((await results.next()).value.data, { readNote: [{ id: 1 }] });
      },
      { hooks: hooksFor([], { jobs: { tell } }) },
    );
  }));

if (store !== "postgres")
  test("a fork has copies of the jobs, and runs them only when asked", async () => {
    const ran = [];
    const engine = await openEngine({ schema: SCHEMA, hooks: hooksFor(ran), sandbox: store === "wasm" });
    const fork = await engine.fork();
    await fork.execute(create(1));
    await engine.execute(create(2));
    await eventually(() => ran, [2]);
    assert.equal(await fork.runJobs(), { succeeded: 1, failed: 0 });
    assert.equal(ran, [2, 1]);
    await Promise.all([fork.close(), engine.close()]);
  });

if (store !== "wasm")
  test("of several engines, one runs each job and each turn of a schedule", () =>
    withStoreDatabase(({ open }) => {
      const ran = [];
      let now = "2030-01-01T00:00:00Z";
      const hooks = hooksFor(ran, { schedules: { "@daily": "tell" } });
      const options = { hooks, now: () => now };
      const ids = Array.from({ length: 30 }, (_, index) => index + 1);
      async function race(...clients) {
        await Promise.all(ids.map((id) => clients[id % 3].data(create(id))));
        await Promise.all(clients.map(({ engine }) => engine.runJobs()));
        assert.equal(
          ran.splice(0).sort((a, b) => a - b),
          ids,
        );
        now = "2030-01-02T00:00:00Z";
        await Promise.all(clients.map(({ engine }) => engine.runJobs()));
        assert.equal(ran, [undefined]);
      }
      return open(
        SCHEMA,
        (a) => open(SCHEMA, (b) => open(SCHEMA, (c) => race(a, b, c), options), options),
        options,
      );
    }));

test.run();
