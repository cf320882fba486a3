import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { clientOf } from "../../../support/engine.js";
import { eventually, query, startPostgres } from "../../../support/postgres.js";

const schema = "type Entry { id: Int!  text: String! @unique }";
const CREATE = "mutation($text: String!) { createEntry(input: { text: $text }) { id } }";
const COUNT = "{ aggregateEntry { count } }";

const health = async (engine) => (await engine.fetch(new Request("http://localhost/health"))).status;

async function withServers(use) {
  const primary = await startPostgres();
  const engines = [];
  try {
    await use(primary, async (options) => {
      engines.push(await openEngine({ schema, db: primary.url, ...options }));
      return engines.at(-1);
    });
  } finally {
    for (const engine of engines) await engine.close();
    await primary.stop();
  }
}

async function subscribed(engine, url) {
  const heard = [];
  void (async () => {
    for await (const { data, errors } of engine.subscribe("subscription { createdEntry { text } }"))
      heard.push(data?.createdEntry.text ?? errors);
  })();
  await eventually(async () => (await query(url, "select from _sdlite_interests")).length > 0);
  return heard;
}

test("while the database is away requests are UNAVAILABLE and /health fails, and both recover when it is back", () =>
  withServers(async (primary, open) => {
    const engine = await open();
    const client = clientOf(engine);
    const heard = await subscribed(engine, primary.url);
    await client.one(CREATE, { text: "before" });

    await primary.halt("SIGINT");
    await Promise.all([1, 2, 3, 4].map(() => client.fails(COUNT, "UNAVAILABLE")));
    await client.fails(CREATE, "UNAVAILABLE", { text: "during" });
    assert.is(await health(engine), 503);

    await primary.resume();
    assert.is(await health(engine), 200);
    await client.one(CREATE, { text: "after" });
    await client.is(COUNT, { count: 2 });
    await eventually(() => heard.length >= 2);
    assert.equal(heard, ["before", "after"]);
  }));

test("queries go to a standby that has the engine's writes, and two engines outlive their primary under load", () =>
  withServers(async (primary, open) => {
    const standby = await primary.addStandby();
    const engines = [await open({ replica: standby.url }), await open({ replica: [standby.url] })];
    const client = clientOf(engines[0]);
    const answeredByStandby =
      "select from pg_stat_activity where application_name = 'sdlite' and query like '%\"Entry\"%'";
    await eventually(
      async () => (await client.one(COUNT)) && (await query(standby.url, answeredByStandby)).length > 0,
    );

    await query(standby.url, "select pg_wal_replay_pause()");
    await client.one(CREATE, { text: "own" });
    await client.is(COUNT, { count: 1 });
    await query(standby.url, "select pg_wal_replay_resume()");

    // From here on the primary confirms a commit only once the standby has it, so none may be lost.
    await query(primary.url, "alter system set synchronous_standby_names = '*'");
    await query(primary.url, "select pg_reload_conf()");
    await eventually(
      async () =>
        (await query(primary.url, "select from pg_stat_replication where sync_state = 'sync'")).length > 0,
    );
    const heard = await subscribed(engines[1], primary.url);

    const confirmed = [];
    const failures = new Set();
    let running = true;
    async function load(engine, name) {
      for (let count = 0; running; count++) {
        const text = `${name} ${count}`;
        const { errors } = await engine.execute(CREATE, { text });
        if (errors) failures.add(errors[0].extensions.code);
        else confirmed.push(text);
        await new Promise((resolve) => setTimeout(resolve, errors ? 50 : 5));
      }
    }
    const writers = [0, 1, 2, 3].map((index) => load(engines[index % 2], `writer ${index}`));
    try {
      await eventually(() => confirmed.length >= 50);
      await primary.halt();
      await eventually(() => failures.size > 0);
      assert.equal(await Promise.all(engines.map(health)), [503, 503]);

      await standby.promote();
      const before = confirmed.length;
      await eventually(() => confirmed.length >= before + 50);
    } finally {
      running = false;
      await Promise.all(writers);
    }

    assert.equal([...failures], ["UNAVAILABLE"]);
    assert.equal(await Promise.all(engines.map(health)), [200, 200]);
    const stored = (await client.one("{ readEntry(offset: 1) { text } }")).map(({ text }) => text);
    assert.equal(
      confirmed.filter((text) => !stored.includes(text)),
      [],
    );
    await eventually(() => heard.length >= stored.length || heard.some(Array.isArray));
    assert.equal(heard, stored);
  }));

test.run();
