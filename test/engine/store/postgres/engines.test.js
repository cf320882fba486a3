import { Source } from "graphql";
import pg from "pg";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { closeRuntime, openRuntime } from "../../../../engine/open-runtime.ts";
import { inFolder } from "../../../support/cli.js";
import { clientOf } from "../../../support/engine.js";
import { eventually, needPostgres, newDatabase, query } from "../../../support/postgres.js";

needPostgres(test);

const schema = `
  type Counter { id: Int!  count: Int! @default(value: 0)  version: Int! @version  name: String @unique  entries: [Entry!]! }
  type Entry { id: Int!  text: String  counter: Counter }
  type Booking @noOverlap(start: "from", end: "to") { id: ID!  from: Int!  to: Int! }`;

/** Two engines that start at once on one database. Each one's connections carry its name. */
async function withTwo(use) {
  const db = await newDatabase();
  const names = ["a", "b"].map((name) => `${name} ${db.slice(-12)}`);
  const engines = await Promise.all(
    names.map((name) => openEngine({ schema, db: `${db}&application_name=${name}` })),
  );
  const [a, b] = engines.map((engine, index) => ({
    ...clientOf(engine),
    disconnect: () =>
      query(db, "select pg_terminate_backend(pid, 30000) from pg_stat_activity where application_name = $1", [
        names[index],
      ]),
  }));
  try {
    await use(a, b, db);
  } finally {
    for (const engine of engines) await engine.close();
  }
}

const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));
const codes = (results) => results.map(({ errors }) => errors?.[0].extensions.code ?? "ok").sort();

/** Collects a subscription's results, once the other engines know of it. */
async function listen({ engine }, db, operation) {
  const interests = async () => Number((await query(db, "select count(*) from _sdlite_interests"))[0][0]);
  const before = await interests();
  const heard = [];
  void (async () => {
    for await (const { data, errors } of engine.subscribe(operation))
      heard.push(errors?.[0].extensions.code ?? Object.values(data)[0]);
  })();
  await eventually(async () => heard.length > 0 || (await interests()) > before);
  return heard;
}

/** Another program's open transaction. */
async function inTransaction(db, text, use) {
  const client = new pg.Client(db);
  await client.connect();
  try {
    await client.query(`begin; ${text}`);
    const blocking = "select from pg_stat_activity where $1 = any (pg_blocking_pids(pid))";
    await use(async () => {
      await eventually(async () => (await query(db, blocking, [client.processID])).length > 0);
      await client.query("commit");
    });
  } finally {
    await client.end();
  }
}

test("writes that race through two engines lose no update, and rules that read first hold", () =>
  withTwo(async (a, b) => {
    await a.one("mutation { createCounter(inputs: [{ id: 1 }, { id: 2 }]) { id } }");
    const race = (count, operation) => times(count, (index) => (index % 2 ? a : b).run(operation));

    await race(100, "mutation { updateCounter(input: { id: 1, count_add: 1 }) { id } }");
    await b.is("{ getCounter(id: 1) { count version } }", { count: 100, version: 101 });
    assert.equal(
      codes(await race(3, "mutation { updateCounter(input: { id: 2, version: 1, count: 5 }) { id } }")),
      ["CONFLICT", "CONFLICT", "ok"],
    );
    assert.equal(codes(await race(3, 'mutation { upsertCounter(input: { name: "x" }, on: name) { id } }')), [
      "ok",
      "ok",
      "ok",
    ]);
    assert.equal(codes(await race(3, "mutation { createBooking(input: { from: 1, to: 5 }) { id } }")), [
      "CONSTRAINT_VIOLATION",
      "CONSTRAINT_VIOLATION",
      "ok",
    ]);
  }));

test("creates that share their round trips each get their own row, and fail alone", () =>
  withTwo(async (a) => {
    const create = (name) =>
      a.run("mutation($name: String) { createCounter(input: { name: $name }) { id name } }", { name });
    const shown = (results) =>
      results.map(({ data, errors }) => errors?.[0].extensions.code ?? data.createCounter[0]);
    assert.equal(shown(await Promise.all(["a", "b"].map(create))), [
      { id: 1, name: "a" },
      { id: 2, name: "b" },
    ]);
    assert.equal(shown(await Promise.all(["c", "a", "d", "d"].map(create))), [
      { id: 3, name: "c" },
      "UNIQUE_VIOLATION",
      { id: 4, name: "d" },
      "UNIQUE_VIOLATION",
    ]);
    await a.ids("readCounter", [1, 2, 3, 4]);
  }));

test("a write that meets another program's is run again, and keys do not collide with that program's", () =>
  withTwo(async (a, _, db) => {
    await a.one("mutation { createCounter(input: { id: 1 }) { id } }");
    await inTransaction(db, 'update "Counter" set count = count + 10', async (commitOnceWaitedFor) => {
      const add = a.is("mutation { updateCounter(input: { id: 1, count_add: 1 }) { count } }", [
        { count: 11 },
      ]);
      await Promise.all([add, commitOnceWaitedFor()]);
    });
    await inTransaction(db, 'insert into "Counter" default values', (commitOnceWaitedFor) =>
      Promise.all([a.is("mutation { createCounter(input: {}) { id } }", [{ id: 3 }]), commitOnceWaitedFor()]),
    );
  }));

test("a failed statement spoils only its own part of a transaction", async () => {
  const create = (name) => `mutation { createCounter(input: { name: "${name}" }) { id } }`;
  const hooks = {
    Entry: {
      afterCreate: async (_, { execute }) => void (await execute(create("a")), await execute(create("b"))),
    },
  };
  const engine = await openEngine({ schema, hooks, db: await newDatabase() });
  try {
    const client = clientOf(engine);
    await client.one(create("a"));
    await client.one("mutation { createEntry(input: {}) { id } }");
    await client.is("{ readCounter { name } }", [{ name: "a" }, { name: "b" }]);
  } finally {
    await engine.close();
  }
});

test("the subscribers of every engine hear every change, in commit order", () =>
  withTwo(async (a, b, db) => {
    await a.one(
      'mutation { createCounter(input: { id: 1, entries: { create: [{ text: "kept" }] } }) { id } }',
    );
    const heard = [];
    for (const engine of [a, b])
      heard.push(await listen(engine, db, "subscription { updatedCounter { count } }"));
    const deleted = await listen(b, db, "subscription { deletedCounter { count entries { text } } }");

    await times(60, (index) =>
      (index % 2 ? a : b).one("mutation { updateCounter(input: { id: 1, count_add: 1 }) { id } }"),
    );
    await a.one("mutation { deleteCounter(input: { id: 1 }) { id } }");
    await eventually(() => deleted.length > 0 && heard[0].length >= 60);
    const counts = Array.from({ length: 60 }, (_, index) => ({ count: index + 1 }));
    assert.equal(heard, [counts, counts]);
    assert.equal(deleted, [{ count: 60, entries: [{ text: "kept" }] }]);
  }));

test("an engine whose connections are cut catches up on what was committed meanwhile", () =>
  withTwo(async (a, b, db) => {
    const heard = await listen(b, db, "subscription { createdEntry { id } }");
    for (let round = 0; round < 3; round++) {
      await b.disconnect();
      await times(3, () => a.one("mutation { createEntry(input: {}) { id } }"));
    }
    await b.one("mutation { createEntry(input: {}) { id } }");
    await eventually(() => heard.length >= 10);
    assert.equal(
      heard.map(({ id }) => id),
      [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
    );
  }));

test("a subscriber is told when changes that it has not heard are gone", () =>
  withTwo(async (_, b, db) => {
    const heard = await listen(b, db, "subscription { createdEntry { id } }");
    await query(db, "update _sdlite_changes set position = position + 5");
    await eventually(() => heard.length > 0);
    assert.equal(heard, ["UNAVAILABLE"]);
  }));

test("upkeep drops old changes and a dead engine's interests, and an engine that closes takes its own along", async () => {
  const db = await newDatabase();
  const { runtime } = await openRuntime([new Source(schema)], { db });
  const count = async (table) => Number((await query(db, `select count(*) from ${table}`))[0][0]);
  try {
    await runtime.store.feed.share({ id: "own", topic: "created Entry", request: "{}" });
    await query(
      db,
      `insert into _sdlite_changes values (1, now() - interval '20 minutes', '[]'), (2, now(), '[]');
       update _sdlite_changes set at = at - interval '1 hour' where position = 0;
       insert into _sdlite_engines values ('dead', 1, now() - interval '1 hour');
       insert into _sdlite_interests values ('theirs', 'dead', '{}')`,
    );
    await runtime.store.feed.keepUp();
    assert.equal(await query(db, "select position::integer from _sdlite_changes order by 1"), [[1], [2]]);
    assert.equal(await query(db, "select id from _sdlite_interests"), [["own"]]);
  } finally {
    await closeRuntime(runtime);
  }
  assert.is(await count("_sdlite_interests"), 0);
});

test("a live query follows another engine's writes, and another program's", () =>
  withTwo(async (a, b, db) => {
    const heard = await listen(b, db, "subscription { aggregateEntry { count } }");
    await a.one("mutation { createEntry(input: {}) { id } }");
    await eventually(() => heard.length > 1);
    await query(db, 'insert into "Entry" default values');
    await eventually(() => heard.length > 2);
    assert.equal(heard, [{ count: 0 }, { count: 1 }, { count: 2 }]);
  }));

test("--timeout and --max-response stop the statement on the server", async () => {
  const rows = { Counter: [{ id: 1 }], Entry: Array.from({ length: 200 }, (_, id) => ({ id, counter: 1 })) };
  const explosion = `{ readCounter { ${"entries { counter { ".repeat(6)} id ${"} }".repeat(6)} } }`;
  const limits = {
    "--timeout": { timeout: 300, maxResponse: 2 ** 40 },
    "--max-response": { timeout: 300_000, maxResponse: 100_000 },
  };
  for (const [flag, options] of Object.entries(limits)) {
    const db = await newDatabase();
    await (await openEngine({ schema, db, load: rows })).close();
    const engine = await openEngine({ schema, db: `${db}&application_name=${db.slice(-12)}`, ...options });
    try {
      assert.match(await clientOf(engine).fails(explosion, "LIMIT_EXCEEDED"), flag);
      const running =
        "select from pg_stat_activity where application_name = $1 and state = 'active' and query like '%Entry%'";
      await eventually(async () => (await query(db, running, [db.slice(-12)])).length === 0);
      await eventually(async () => (await engine.execute("{ getCounter(id: 1) { id } }")).data?.getCounter);
    } finally {
      await engine.close();
    }
  }
});

test("more statements than a connection keeps prepared are all answered", () =>
  withTwo(async (a) => {
    for (const index of [...Array(520).keys(), 0])
      await a.is(`{ aggregateEntry { c${index}: count } }`, { [`c${index}`]: 0 });
  }));

test("a value too long for an index is refused with the reason", () =>
  withTwo(async (a) => {
    const name = Array.from({ length: 200 }, () => crypto.randomUUID()).join("");
    const message = await a.fails(
      "mutation($name: String) { createCounter(input: { name: $name }) { id } }",
      "LIMIT_EXCEEDED",
      { name },
    );
    assert.match(message, "too long for its index");
  }));

test("fork, snapshot, sandbox and backup are refused, and a bad URL is explained without its password", () =>
  withTwo(async ({ engine }, _, db) => {
    const refusal = (promise) => promise.then(assert.unreachable, ({ message }) => message);
    assert.match(await refusal(engine.fork()), "pg_dump");
    assert.match(await refusal(engine.snapshot()), "pg_dump");
    assert.match(await refusal(openEngine({ schema, db, sandbox: true })), "--sandbox");

    const { host } = new URL(db);
    assert.is(
      await refusal(openEngine({ schema, db: `postgres://postgres:secret@${host}/absent` })),
      `The PostgreSQL database at ${host}/absent cannot be opened: database "absent" does not exist. Check --db, and that the server is running.`,
    );
    await inFolder(({ file, run }) => {
      const { status, stderr } = run(["backup", file("app.graphql", schema), "copy", "--db", db]);
      assert.equal([status, stderr.includes("pg_dump")], [1, true]);
    });
  }));

test("a URL may give its host as a parameter, and have a lone % in its password", async () => {
  const { hostname, port, pathname, search } = new URL(await newDatabase());
  for (const db of [
    `postgres://postgres@${pathname}${search}&host=${hostname}&port=${port}`,
    `postgres://postgres:100%sure@${hostname}:${port}${pathname}${search}`,
  ]) {
    const engine = await openEngine({ schema, db });
    await clientOf(engine)
      .ids("readEntry", [])
      .finally(() => engine.close());
  }
});

test("export from SQLite and import into PostgreSQL move an application whole", () =>
  inFolder(async ({ file, run }) => {
    const app = file(
      "app.graphql",
      `type User @timestamps @softDelete @history { id: Int!  name: String! @unique  secret: String @password  pinned: Post @relation(name: "pin")  posts: [Post!]! @relation(name: "by") }
       type Post { id: ID!  author: User! @relation(name: "by")  tags: [Tag!]!  price: Decimal  data: JSON  bytes: Blob  place: Place  ratio: Float }
       type Tag { id: BigInt!  posts: [Post!]! }
       type Place @embedded { city: String }`,
    );
    const db = ["--db", await newDatabase()];
    const output = (...args) => {
      const { status, stdout, stderr } = run(args);
      assert.is(status, 0, stdout + stderr);
      return stdout;
    };
    output(
      "query",
      app,
      `mutation {
        createUser(inputs: [{ name: "Zoë", secret: "open sesame", posts: { create: [{ id: "p", price: "1.50", data: { z: 1, a: [null] },
          bytes: "AAH/", place: { city: "Oslo" }, ratio: 0.30000000000000004, tags: { create: [{ id: "9007199254740993" }] } }] } }, { name: "gone" }]) { id }
        updateUser(input: { id: 1, pinned: { connect: "p" } }) { id }
        deleteUser(input: { id: 2 }) { id }
      }`,
    );
    const exported = output("export", app);
    output("import", app, file("app.json", exported), ...db);
    assert.fixture(output("export", app, ...db), exported);

    const everything =
      "{ readUser(deleted: INCLUDE) { id createdAt deletedAt revisions { at action data { name } } pinned { price data bytes ratio tags { id } } } }";
    assert.fixture(output("query", app, everything, ...db), output("query", app, everything));
    const created = output("query", app, 'mutation { createUser(input: { name: "next" }) { id } }', ...db);
    assert.equal(JSON.parse(created), { data: { createUser: [{ id: 3 }] } });
  }));

test.run();
