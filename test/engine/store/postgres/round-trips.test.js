import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";
import { withPgBouncer } from "../../../support/pgbouncer.js";
import { eventually, needPostgres, newDatabase, query } from "../../../support/postgres.js";
import { proxyTo } from "../../../support/proxy.js";

needPostgres(test);

const schema = `
  type Author { id: Int!  name: String @unique  books: [Book!]! }
  type Book @check(sql: "pages >= 0") {
    id: ID!  pages: Int! @default(value: 0)  author: Author  changed: DateTime @updatedAt
  }
  type Draft @softDelete { id: Int!  text: String  version: Int! @version }
  type Diary @allow(role: "user", to: [ALL], where: { owner: { eq: "$auth.sub" } }) { id: ID!  owner: String!  text: String }
  type Entry @allow(role: "user", to: [ALL], where: { owner: { eq: "$auth.sub" } }) { id: Int!  owner: String! }
  type Room @allow(role: "user", to: [READ], where: { not: { guests: { name: { eq: "$auth.sub" } } } }) { id: Int!  guests: [Guest!]! }
  type Guest @allow(role: "user", to: [ALL]) { id: Int!  name: String!  room: Room! }`;
const options = { implicitAllow: true, timeout: 120_000 };
const ann = { auth: { sub: "ann", roles: ["user"] } };

/** Each is a mutation's field, its round trips, its result, and its caller. */
const WRITES = [
  ['createAuthor(input: { name: "Ann" }) { id name }', 1, { id: 1, name: "Ann" }],
  ["createAuthor(input: { id: 7 }) { id books { id } }", 1, { id: 7, books: [] }],
  [
    'createBook(input: { id: "b", author: { connect: 1 } }) { author { name } }',
    1,
    { author: { name: "Ann" } },
  ],
  ["createBook(input: { pages: 2 }) { pages }", 1, { pages: 2 }],
  ['updateAuthor(input: { id: 1, name: "Anne" }) { name }', 1, { name: "Anne" }],
  ['updateBook(input: { id: "b", author: { connect: 7 } }) { author { id } }', 1, { author: { id: 7 } }],
  ['updateBook(input: { id: "b", pages_add: 3 }) { pages }', 2, { pages: 3 }],
  ['upsertBook(input: { id: "b", pages: 4 }) { pages }', 2, { pages: 4 }],
  ['deleteBook(input: { id: "b" }) { pages }', 1, { pages: 4 }],
  ["deleteAuthor(input: { id: 1 }) { name }", 1, { name: "Anne" }],
  ["createDraft(input: {}) { version }", 1, { version: 1 }],
  ['updateDraft(input: { id: 1, text: "x", version: 1 }) { version }', 2, { version: 2 }],
  ["deleteDraft(input: { id: 1 }) { text }", 1, { text: "x" }],
  ['createDiary(input: { id: "d", owner: "ann" }) { id }', 1, { id: "d" }, ann],
  ['updateDiary(input: { id: "d", text: "x" }) { text }', 1, { text: "x" }, ann],
  ['deleteDiary(input: { id: "d" }) { text }', 1, { text: "x" }, ann],
  ['createEntry(input: { owner: "ann" }) { id }', 1, { id: 1 }, ann],
];

/** Runs an engine behind a proxy. `write` gives a mutation's result, and the round trips that it took. */
async function counting(url, use, more = {}) {
  const { url: db, connections } = await proxyTo(url);
  await withEngine(schema, { ...options, db, cache: 0, ...more }, async (api) => {
    // The feed's connection is known by the log that it reads, and is no part of a write.
    const isFeed = ({ sent }) => sent.some((text) => text.includes("order by position limit"));
    await eventually(() => connections.some(isFeed));
    const count = () => connections.filter((each) => !isFeed(each)).flatMap(({ sent }) => sent).length;
    await api.ids("readBook", []);
    async function write(field, caller) {
      const before = count();
      const { data, errors } = await api.engine.execute(`mutation { row: ${field} }`, {}, caller);
      return [count() - before, errors ?? data.row[0]];
    }
    await use(write, api);
  });
}

for (const pooled of [false, true]) {
  test(`a simple write and its change record take one or two round trips${pooled ? ", through PgBouncer" : ""}`, async () => {
    const direct = await newDatabase();
    const run = (url) =>
      counting(url, async (write) => {
        for (const [field, trips, result, caller] of WRITES)
          assert.equal([field, ...(await write(field, caller))], [field, trips, result]);
      });
    await (pooled ? withPgBouncer(direct, { pool_mode: "transaction" }, run) : run(direct));
    const records = await query(direct, "select count(*)::integer from _sdlite_changes where position > 0");
    assert.equal(records, [[WRITES.length]]);
  });
}

test("where a live query follows the table, each takes two, and the query hears of it", async () => {
  const db = await newDatabase();
  await withEngine(schema, { ...options, db }, async ({ engine }) => {
    const names = engine.subscribe('subscription { readAuthor(input: { name: { eq: "Ann" } }) { id } }');
    const next = async () => (await names.next()).value.data.readAuthor;
    assert.equal(await next(), []);
    await eventually(async () => (await query(db, "select from _sdlite_interests")).length > 0);
    await counting(db, async (write) => {
      // The first write learns of the other engine's query.
      await write("createDraft(input: {}) { id }");
      for (const [field, rows] of [
        ['createAuthor(input: { name: "Ann" })', [{ id: 1 }]],
        ['updateAuthor(input: { id: 1, name: "Bob" })', []],
        ['updateAuthor(input: { id: 1, name: "Ann" })', [{ id: 1 }]],
        ["deleteAuthor(input: { id: 1 })", []],
      ]) {
        assert.equal([field, ...(await write(`${field} { id }`))], [field, 2, { id: 1 }]);
        assert.equal(await next(), rows);
      }
    });
  });
});

test("creates that arrive together share their round trips, unless one's rule could see another's row", async () => {
  await counting(await newDatabase(), async (write, { engine }) => {
    async function together(field, caller) {
      const others = [1, 2, 3].map(() => engine.execute(`mutation { row: ${field} }`, {}, caller));
      const [[trips], ...results] = await Promise.all([write(field, caller), ...others]);
      return [trips, results.flatMap(({ errors }) => errors?.[0].extensions.code ?? [])];
    }
    assert.equal(await together("createAuthor(input: {}) { id }"), [1, []]);
    assert.equal(await together('createEntry(input: { owner: "ann" }) { id }', ann), [1, []]);
    await engine.execute("mutation { createRoom(input: {}) { id } }");
    await together('createGuest(input: { name: "ann", room: { connect: 1 } }) { id }', ann);
    assert.equal((await engine.execute("{ readGuest { name } }")).data.readGuest, [{ name: "ann" }]);
  });
});

test("an insert that judges its own row keeps the rules for creating it, for its fields and for reading it", async () => {
  const tips = `
    type Tip
      @allow(role: "user", to: [CREATE], where: { owner: { eq: "$auth.sub" } })
      @allow(role: "reader", to: [READ], where: { rank: { gt: 0 } })
      @allow(role: "guest", to: [CREATE]) {
      id: Int!  owner: String  rank: Int
      pinned: Boolean @allow(role: "user", to: [CREATE], where: { rank: { gt: 5 } })
    }`;
  const [ann, bob, nameless] = [{ sub: "ann" }, { sub: "bob" }, {}].map((claims) => ({
    auth: { ...claims, roles: ["reader"] },
  }));
  await withEngine(tips, { db: await newDatabase() }, async (api) => {
    for (const [input, caller, expected] of [
      ['owner: "ann", rank: 1', ann, [{ id: 1 }]],
      ['owner: "ann", rank: 1', bob, "FORBIDDEN"],
      ["owner: null, rank: 1", nameless, "FORBIDDEN"],
      ['owner: "ann", rank: 0', ann, []],
      ['owner: "ann", rank: 1, pinned: true', ann, "FORBIDDEN"],
      ['owner: "ann", rank: 6, pinned: true', ann, [{ id: 3 }]],
      ['owner: "ann", rank: 1', { auth: { roles: ["guest"] } }, []],
    ]) {
      const operation = `mutation { createTip(input: { ${input} }) { id } }`;
      const { data, errors } = await api.engine.execute(operation, {}, caller);
      assert.equal([input, errors?.[0].extensions.code ?? data.createTip], [input, expected]);
    }
    await api.ids("readTip", [1, 2, 3, 4]);
  });
});

test("one type's hooks cost the others no round trip, and run once where a write reaches them", async () => {
  const calls = [];
  const hooks = {
    Book: { beforeCreate: () => void calls.push("create"), afterUpdate: () => void calls.push("update") },
  };
  const use = async (write) => {
    assert.equal(await write("createAuthor(input: {}) { id }"), [1, { id: 1 }]);
    const nested = (id) =>
      write(`updateAuthor(input: { id: ${id}, books: { create: [{}] } }) { books { pages } }`);
    assert.is((await nested(9))[1][0].extensions.code, "NOT_FOUND");
    assert.equal((await nested(1))[1], { books: [{ pages: 0 }] });
    assert.equal((await write("deleteAuthor(input: { id: 1 }) { id }"))[1], { id: 1 });
    assert.equal(calls, ["create", "update"]);
  };
  await counting(await newDatabase(), use, { hooks });
});

test("writes that share a round trip fail alone, each for its own reason", async () => {
  const load = {
    Author: [{ id: 1, name: "Ann" }, { id: 2 }, { id: 3 }],
    Book: [{ id: "b", author: 3 }],
    Diary: [
      { id: "own", owner: "ann" },
      { id: "other", owner: "bob" },
    ],
  };
  await withEngine(schema, { ...options, db: await newDatabase(), load, maxResponse: 300 }, async (api) => {
    const writes = [
      ['updateAuthor(input: { id: 1, name: "Anne" })', undefined],
      ['updateAuthor(input: { id: 9, name: "Nobody" })', "NOT_FOUND"],
      ['createBook(input: { id: "c" })', undefined],
      ['createBook(input: { id: "b" })', "UNIQUE_VIOLATION"],
      ['createBook(input: { id: "d", pages: -1 })', "CONSTRAINT_VIOLATION"],
      ['createBook(input: { id: "e", author: { connect: 9 } })', "NOT_FOUND"],
      [`createBook(input: { id: "${"long".repeat(100)}" })`, "LIMIT_EXCEEDED"],
      ['createDiary(input: { id: "forged", owner: "bob" })', "FORBIDDEN", ann],
      ['updateDiary(input: { id: "other", text: "x" })', "NOT_FOUND", ann],
      ['updateDiary(input: { id: "own", owner: "bob" })', "FORBIDDEN", ann],
      ['deleteDiary(input: { id: "other" })', undefined, ann],
      ["deleteAuthor(input: { id: 3 })", undefined],
      ['createEntry(input: { owner: "bob" })', "FORBIDDEN", ann],
      ['createEntry(input: { owner: "ann" })', undefined, ann],
      ["createDraft(input: {})", undefined],
    ];
    const results = await Promise.all(
      writes.map(([field, , caller]) => api.engine.execute(`mutation { ${field} { id } }`, {}, caller)),
    );
    assert.equal(
      results.map(({ errors }) => errors?.[0].extensions.code),
      writes.map(([, code]) => code),
    );
    await api.fails(
      `mutation { createDraft(input: { text: "${"x".repeat(300)}" }) { text } }`,
      "LIMIT_EXCEEDED",
    );
    await api.is("{ readAuthor { name } }", [{ name: "Anne" }, { name: null }]);
    await api.is("{ readBook { id author { id } } }", [
      { id: "b", author: null },
      { id: "c", author: null },
    ]);
    await api.is("{ readDiary { owner text } }", [
      { owner: "bob", text: null },
      { owner: "ann", text: null },
    ]);
    await api.is("{ readEntry { owner } }", [{ owner: "ann" }]);
    await api.is("{ readDraft { id } }", [{ id: 1 }]);
  });
});

test("a subscriber on another engine hears of the very next write", async () => {
  const db = await newDatabase();
  await withEngine(schema, { ...options, db }, (writer) =>
    withEngine(schema, { ...options, db }, async ({ engine }) => {
      await writer.one("mutation { createAuthor(input: {}) { id } }");
      const events = engine.subscribe("subscription { createdAuthor { id } }");
      const first = events.next();
      await eventually(async () => (await query(db, "select from _sdlite_interests")).length > 0);
      await writer.one("mutation { createAuthor(input: {}) { id } }");
      assert.equal((await first).value.data.createdAuthor.id, 2);
    }),
  );
});

test("it also hears of a write that hashes a password while another write learns of the subscriber", async () => {
  const db = await newDatabase();
  const users = "type User { id: ID!  password: String @password } type Note { id: ID! }";
  const NOTE = "mutation { createNote(input: {}) { id } }";
  await withEngine(users, { ...options, db }, (writer) =>
    withEngine(users, { ...options, db }, async ({ engine }) => {
      const events = engine.subscribe("subscription { createdUser { id } }");
      const first = events.next();
      await eventually(async () => (await query(db, "select from _sdlite_interests")).length > 0);
      const slow = writer.one('mutation { createUser(input: { id: "slow", password: "secret" }) { id } }');
      await Promise.all([slow, writer.one(NOTE)]);
      await writer.one('mutation { createUser(input: { id: "later" }) { id } }');
      assert.equal((await first).value.data.createdUser.id, "slow");
    }),
  );
});

test("a stream of failing writes does not keep out one that shares their round trips", async () => {
  const load = { Author: [{ id: 1 }] };
  await withEngine(schema, { ...options, db: await newDatabase(), load }, async (api) => {
    for (const [good, bad] of [
      ['updateAuthor(input: { id: 1, name: "Ann" })', 'updateAuthor(input: { id: 9, name: "Bob" })'],
      ["createAuthor(input: {})", 'createAuthor(input: { name: "Ann" })'],
    ]) {
      let [failures, isDone] = [0, false];
      const streams = Array.from({ length: 12 }, async () => {
        for (; !isDone && failures < 200; failures++) await api.run(`mutation { ${bad} { id } }`);
      });
      await api.one(`mutation { ${good} { id } }`).finally(() => (isDone = true));
      await Promise.all(streams);
      assert.ok(failures < 200, `${good} waited until the others had stopped.`);
    }
  });
});

test("a row's time of update never goes back, though writes reach the server out of order", async () => {
  const db = await newDatabase();
  const { url } = await proxyTo(db, { delay: 20 });
  const update = async (api, pages) =>
    (await api.one(`mutation { updateBook(input: { id: "b", pages: ${pages} }) { changed } }`))[0];
  await withEngine(schema, { ...options, db, load: { Book: [{ id: "b" }] } }, (near) =>
    withEngine(schema, { ...options, db: url }, async (far) => {
      const [slow, quick] = [
        update(far, 1),
        new Promise((resolve) => setTimeout(resolve, 5)).then(() => update(near, 2)),
      ];
      const times = (await Promise.all([slow, quick])).map(({ changed }) => changed);
      await near.is('{ getBook(id: "b") { changed } }', { changed: times.sort().at(-1) });
    }),
  );
});

test.run();
