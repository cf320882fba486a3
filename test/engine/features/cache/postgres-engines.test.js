// Any commit on a server counts, in whichever database, so these tests have a server to themselves.
import pg from "pg";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { LiveQuery } from "../../../../engine/features/live/live-query.ts";
import { openEngine } from "../../../../engine/index.ts";
import { PostgresStore } from "../../../../engine/store/postgres/driver/postgres-store.ts";
import { clientOf, withEngine } from "../../../support/engine.js";
import { eventually, gather } from "../../../support/live.js";
import { newDatabase, query, startPostgres, UNSAFE_AND_QUICK } from "../../../support/postgres.js";
import { forManySeeds } from "../../execute/property/chance.js";
import { checkReads } from "../live/property/check-reads.js";
import { cacheCounts, repeated } from "./cache-counts.js";

const schema = "type Note { id: Int!  text: String } type Tally { id: Int!  total: Int }";
const rows = { Note: [1, 2, 3].map((id) => ({ id, text: "old" })), Tally: [{ id: 1, total: 0 }] };
const NOTE = "{ getNote(id: 1) { text } }";
const TOTAL = "{ getTally(id: 1) { total } }";
const update = (id, text) => `mutation { updateNote(input: { id: ${id}, text: "${text}" }) { id } }`;

let server;
test.before(async () => (server = await startPostgres({ ...UNSAFE_AND_QUICK, autovacuum: "off" })));
test.after(() => server.stop());

async function withTwo(use) {
  const db = await newDatabase(server.url);
  const other = await openEngine({ schema, db });
  await withEngine(schema, { db, rows }, (reader) => use(reader, clientOf(other), db)).finally(() =>
    other.close(),
  );
}

test("a result outlives the engines' writes to other rows and tables, and no other program's", () =>
  withTwo(async ({ engine, is, data }, other, db) => {
    for (const operation of [NOTE, TOTAL]) await repeated(() => data(operation));
    const { misses } = await cacheCounts(engine);
    await data(update(2, "own"));
    await is(NOTE, { text: "old" });
    await other.data(update(1, "other"));
    await other.fails(
      "mutation { a: createNote(input: { id: 9 }) { id } b: createNote(input: { id: 1 }) { id } }",
      "UNIQUE_VIOLATION",
    );
    await is(TOTAL, { total: 0 });
    assert.is((await cacheCounts(engine)).misses, misses);
    await is(NOTE, { text: "other" });

    await other.data(update(2, "before"));
    await query(db, 'update "Tally" set total = 7');
    await other.data(update(2, "after"));
    await is(TOTAL, { total: 7 });
  }));

test("a transaction that was open while a result was kept, and a user's trigger, show in the next answer", () =>
  withTwo(async ({ is }, other, db) => {
    const client = new pg.Client(db);
    await client.connect();
    await client.query('begin; savepoint part; update "Tally" set total = 1');
    await other.data(update(2, "overtakes it"));
    await repeated(() => is(TOTAL, { total: 0 }));
    await client.query("commit").finally(() => client.end());
    await is(TOTAL, { total: 1 });

    await query(
      db,
      `create function counting() returns trigger language plpgsql as $$ begin update "Tally" set total = total + 1; return null; end $$;
       create trigger counting after update on "Note" for each row execute function counting()`,
    );
    await repeated(() => is(TOTAL, { total: 1 }));
    await other.data(update(2, "counted"));
    await is(TOTAL, { total: 2 });
  }));

test("an engine with an older schema leaves no stale result in the columns and tables that it lacks", async () => {
  const db = await newDatabase(server.url);
  const newer = `
    type Note { id: Int!  text: String  loud: String @computed(sql: "upper(text)") }
    type Tally { id: Int!  total: Int }
    type Pin { id: Int!  note: Note @onDelete(action: CASCADE) }`;
  await withEngine(schema, { db, rows }, (old) =>
    withEngine(newer, { db }, async ({ engine, is, ids, data }) => {
      await data("mutation { createPin(input: { note: { connect: 1 } }) { id } }");
      const pins = gather(engine.subscribe("subscription { readPin { id } }"));
      await pins.latest([{ id: 1 }]);
      await old.data(update(1, "old"));
      await repeated(() => is("{ getNote(id: 1) { loud } }", { loud: "OLD" }));
      await old.data(update(1, "new"));
      await is("{ getNote(id: 1) { loud } }", { loud: "NEW" });
      await repeated(() => ids("readPin", [1]));
      await old.data("mutation { deleteNote(input: { id: 1 }) { id } }");
      await ids("readPin", []);
      await pins.latest([]);
    }),
  );
});

test("another engine's write runs only the live queries that it concerns, and another program's runs all", () =>
  withTwo(async ({ engine }, other, db) => {
    const notes = [1, 2, 3].map((id) =>
      gather(engine.subscribe(`subscription { getNote(id: ${id}) { text } }`)),
    );
    for (const note of notes) await note.latest({ text: "old" });

    const [{ refresh }, { outsideVersion }] = [LiveQuery.prototype, PostgresStore.prototype];
    let [runs, looks] = [0, 0];
    LiveQuery.prototype.refresh = function () {
      runs++;
      return refresh.call(this);
    };
    PostgresStore.prototype.outsideVersion = function () {
      looks++;
      return outsideVersion.call(this);
    };
    const lookedTwice = (from = looks) => eventually(() => looks > from + 1, true);
    try {
      // Subscribing wrote to the database too, and the engines renew their interests now and then.
      await repeated(
        () => {},
        async () => {
          await lookedTwice();
          runs = 0;
          const text = `look ${looks}`;
          await other.data(update(1, text));
          await notes[0].latest({ text });
          await lookedTwice();
          assert.ok(looks < 40, `A write ran ${runs} live queries.`);
          return runs === 1;
        },
      );
    } finally {
      Object.assign(LiveQuery.prototype, { refresh });
      Object.assign(PostgresStore.prototype, { outsideVersion });
    }
    await query(db, `update "Note" set text = 'outside'`);
    for (const note of notes) await note.latest({ text: "outside" });
  }));

test("with two engines writing, every live result and every cached answer equals a fresh run", async () => {
  let hits = 0;
  await forManySeeds(1, async (chance) => {
    hits += (await checkReads(chance, { sharedDb: await newDatabase(server.url) })).hits;
  });
  assert.ok(hits > 20, `only ${hits} answers came from the cache`);
});

test("that property fails where another engine's commits are taken to have written nothing", async () => {
  const { commitsSince } = PostgresStore.prototype;
  PostgresStore.prototype.commitsSince = async function (version) {
    const commits = await commitsSince.call(this, version);
    return commits && { ...commits, writes: [] };
  };
  const failure = await forManySeeds(20, async (chance) => {
    await checkReads(chance, { sharedDb: await newDatabase(server.url), live: false, reads: 6 });
  }).catch(({ message }) => message);
  Object.assign(PostgresStore.prototype, { commitsSince });
  assert.match(failure ?? "It passed.", "Stale in the cache");
});

test.run();
