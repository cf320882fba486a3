import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Admission } from "../../../../engine/features/cache/admission.ts";
import { clientOf, withEngine } from "../../../support/engine.js";
import { gather } from "../../../support/live.js";
import { cacheCounts, repeated } from "./cache-counts.js";

const SCHEMA = "type Note { id: Int!  text: String @search  stars: Int } type Tally { id: Int!  total: Int }";
const rows = { Note: [1, 2, 3].map((id) => ({ id, text: `note ${id}` })), Tally: [{ id: 1, total: 0 }] };
const TEXT = "query ($id: Int = 1) { getNote(id: $id) { text } }";
const TOTAL = "{ readTally { total } }";
const update = (input) => `mutation { updateNote(input: { ${input} }) { id } }`;

async function withFile(use) {
  const folder = mkdtempSync(join(tmpdir(), "sdlite-cache-"));
  const other = new Database(join(folder, "notes.sqlite"));
  try {
    await use(other.name, other);
  } finally {
    other.close();
    rmSync(folder, { recursive: true });
  }
}

test("a result outlives writes to other rows and other columns, and those that change nothing", () =>
  withEngine(SCHEMA, { rows }, async ({ engine, is, data }) => {
    await repeated(() => is(TEXT, { text: "note 1" }));
    const { misses } = await cacheCounts(engine);
    for (const input of ['id: 2, text: "other"', "id: 1, stars: 5", 'id: 1, text: "note 1"']) {
      await data(update(input));
      await is(TEXT, { text: "note 1" });
    }
    assert.is((await cacheCounts(engine)).misses, misses);
  }));

test("a write to a column that is only shown keeps the read set for the next result, and one that decides does not", () =>
  withEngine(SCHEMA, { rows }, async ({ engine, is, data }) => {
    const starred = "{ readNote(input: { stars: { isNull: true } }, limit: 1) { text } }";
    const held = () => cacheCounts(engine, ["results", "bytes"]);
    await repeated(() => is(starred, [{ text: "note 1" }]));
    const before = await held();
    await data(update('id: 1, text: "note 9"'));
    const between = await held();
    assert.ok(between.results === 0 && between.bytes > 0, JSON.stringify(between));
    await is(starred, [{ text: "note 9" }]);
    assert.equal(await held(), before);
    await data(update("id: 1, stars: 1"));
    assert.equal(await held(), { results: 0, bytes: 0 });
    await is(starred, [{ text: "note 2" }]);
  }));

test("another program's write shows in the very next answer", () =>
  withFile((db, other) =>
    withEngine(SCHEMA, { db, rows }, async ({ engine, is }) => {
      await repeated(() => is(TOTAL, [{ total: 0 }]));
      assert.is((await cacheCounts(engine)).results, 1);
      other.exec("update Tally set total = 7");
      await is(TOTAL, [{ total: 7 }]);
    }),
  ));

test("what a user's own trigger writes shows in the next answer, and wakes live queries", () =>
  withFile((db, other) =>
    withEngine(SCHEMA, { db, rows }, async ({ engine, is, data }) => {
      other.exec(
        "create trigger counting after update on Note begin update Tally set total = total + 1; end",
      );
      const live = gather(engine.subscribe(`subscription ${TOTAL}`));
      await live.latest([{ total: 0 }]);
      await repeated(() => is(TOTAL, [{ total: 0 }]));
      await data(update("id: 1, stars: 1"));
      await is(TOTAL, [{ total: 1 }]);
      await live.latest([{ total: 1 }]);
    }),
  ));

test("in an adopted database any write empties the cache, and a view is never kept", () =>
  withFile(async (db, other) => {
    other.exec(`
      create table Note (id integer primary key, stars integer); insert into Note values (1, 0);
      create table Tally (id integer primary key, total integer); insert into Tally values (1, 0);
      create trigger counting after update on Note begin update Tally set total = total + 1; end;
      create view Dice as select 1 as id, hex(randomblob(8)) as roll`);
    const schema =
      "type Note { id: Int!  stars: Int } type Tally { id: Int!  total: Int } type Dice { id: Int!  roll: String }";
    await withEngine(schema, { db }, async ({ engine, is, data, one }) => {
      await repeated(() => is(TOTAL, [{ total: 0 }]));
      assert.is((await cacheCounts(engine)).hits, 2);
      await data(update("id: 1, stars: 1"));
      await is(TOTAL, [{ total: 1 }]);
      const rolls = new Set();
      await repeated(async () => rolls.add((await one("{ readDice { roll } }"))[0].roll));
      assert.is(rolls.size, 4);
    });
  }));

test("a fork has a cache of its own", () =>
  withEngine(SCHEMA, { rows }, async ({ engine, is }) => {
    await repeated(() => is(TEXT, { text: "note 1" }));
    await using fork = await engine.fork();
    await clientOf(fork).data(update('id: 1, text: "forked"'));
    await repeated(() => clientOf(fork).is(TEXT, { text: "forked" }));
    await is(TEXT, { text: "note 1" });
  }));

test("it stays within its size and keeps what is in use, and 0 turns it off", async () => {
  // On a busy machine the first read sets would seem too slow to be worth finding.
  const { kept } = Admission.prototype;
  Admission.prototype.kept = () => {};
  await withEngine(SCHEMA, { rows, cache: 20_000 }, async ({ engine, one }) => {
    await repeated(() => one(TEXT));
    const before = await cacheCounts(engine);
    for (let id = 2; id < 200; id++) for (const each of [id, 1]) await one(TEXT, { id: each });
    const { hits, bytes } = await cacheCounts(engine, ["hits_total", "bytes"]);
    assert.is(hits - before.hits, 198);
    assert.ok(bytes > 10_000 && bytes <= 20_000, `it holds ${bytes} bytes`);
  }).finally(() => (Admission.prototype.kept = kept));
  await withEngine(SCHEMA, { rows, cache: 0 }, async ({ engine, one }) => {
    await repeated(() => one(TEXT));
    assert.equal(await cacheCounts(engine), { hits: 0, misses: 0, results: 0 });
  });
});

test("a GET has an ETag, and gets 304 until its answer differs", () =>
  withEngine(SCHEMA, { rows }, async ({ engine, data }) => {
    const get = (held, query = TEXT) =>
      engine.fetch(`http://localhost/graphql?${new URLSearchParams({ query })}`, {
        headers: held ? { "if-none-match": held } : {},
      });
    const { headers } = await get();
    const etag = headers.get("etag");
    assert.is(headers.get("cache-control"), "private, no-cache");
    for (const held of [[etag], [`W/${etag}`], ['"other"', etag]]) {
      const response = await get(held.join(", "));
      assert.equal(
        [response.status, response.headers.get("etag"), await response.text()],
        [304, held.at(-1), ""],
      );
    }
    await data(update('id: 1, text: "note 9"'));
    const changed = await get(etag);
    assert.equal([changed.status, await changed.json()], [200, { data: { getNote: { text: "note 9" } } }]);
    assert.is((await get(undefined, "{ readNote(limit: -1) { id } }")).headers.get("etag"), null);
  }));

test("a long variable in many places is refused each time, and makes no key for the cache", () =>
  withEngine(SCHEMA, { rows }, async ({ engine }) => {
    const fields = Array.from(
      { length: 600 },
      (_, n) => `a${n}: readNote(input: { text: { eq: $v } }) { id }`,
    );
    const body = JSON.stringify({
      query: `query ($v: String) { ${fields} }`,
      variables: { v: "x".repeat(1e6) },
    });
    const request = { method: "POST", headers: { "content-type": "application/json" }, body };
    await repeated(async () => {
      const { errors } = await (await engine.fetch("http://localhost/graphql", request)).json();
      assert.match(errors[0].message, "repeats more than 8 MB");
    });
  }));

test("keeping one page of a large table does not read the rest of it", () => {
  let rowsRead = 0;
  const schema = `type List { id: Int!  name: String }
    type Item { id: Int!  list: List  kind: String @computed(sql: "upper(id)") }`;
  const options = {
    rows: { List: [{ id: 1, name: "a" }], Item: Array.from({ length: 5000 }, () => ({ list: 1 })) },
    functions: { upper: (id) => (rowsRead++, id > 0 ? "any" : "none") },
  };
  const page = `{ readItem(input: { kind: { eq: "any" }, list: { name: { contains: "a" } } }, limit: 1) { id } }`;
  return withEngine(schema, options, async ({ engine, is, data }) => {
    rowsRead = 0;
    await repeated(() => is(page, [{ id: 1 }]));
    assert.is((await cacheCounts(engine)).results, 1);
    assert.ok(rowsRead > 0 && rowsRead < 2000, `it read ${rowsRead} rows`);
    await data(`mutation { updateList(input: { id: 1, name: "b" }) { id } }`);
    await is(page, []);
  });
});

test("a result whose read set is slow to find is kept only once its runs have taken several times as long", () => {
  const [admission, plan] = [new Admission(), {}];
  admission.kept(plan, 50);
  assert.is(admission.postpone(plan, "key"), undefined);
  admission.kept(plan, 60);
  let runs = 0;
  for (let ran; (ran = admission.postpone(plan, "key")); runs++) ran(10);
  assert.is(runs, 20);
});

test.run();
