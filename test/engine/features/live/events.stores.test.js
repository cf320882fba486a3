import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { onBlog } from "../../../support/blog.js";
import { withEngine } from "../../../support/engine.js";
import { gather } from "../../../support/live.js";

const follow = (api, field, auth, variables) =>
  gather(api.engine.subscribe(`subscription { ${field} }`, variables, { auth }));

const SHELVES = `
  type Shelf { id: ID!  name: String  books: [Book!]! }
  type Book { id: ID!  title: String  shelf: Shelf! @onDelete(action: CASCADE)  topics: [Topic!]!  loans: [Loan!]! }
  type Topic { id: ID!  books: [Book!]! }
  type Loan { id: ID!  book: Book! }`;
const shelves = {
  Shelf: [{ id: "s1", name: "top" }, { id: "s2" }],
  Topic: [{ id: "t1" }],
  Book: [
    { id: "b1", title: "one", shelf: "s1", topics: ["t1"] },
    { id: "b2", title: "two", shelf: "s1" },
    { id: "b3", title: "lent", shelf: "s2" },
  ],
  Loan: [{ id: "l1", book: "b3" }],
};

const DIARIES = `
  type Owner @allow(role: "user", to: [READ]) { id: ID!  entries: [Entry!]! }
  type Entry @allow(role: "user", to: [ALL], where: { owner: { id: { eq: "$auth.sub" } } }) {
    id: ID!
    owner: Owner! @onDelete(action: CASCADE)
    remark: String @allow(role: "editor", to: [READ])
  }`;
const owners = { Owner: [{ id: "ada" }, { id: "bo" }] };

test(
  "a created row that matches is sent with any selection, nested writes included",
  onBlog(async (api) => {
    const created = follow(
      api,
      "fresh: createdNote(input: { rank: { gt: 5 } }) { title writer { name notes_aggregate { count } } }",
    );
    await api.data(`mutation { createWriter(input: { name: "di", notes: { create: [
      { title: "high", rank: 9 }, { title: "low", rank: 1 }, { title: "higher", rank: 10 }] } }) { id } }`);
    const writer = { name: "di", notes_aggregate: { count: 3 } };
    await created.has([
      { title: "high", writer },
      { title: "higher", writer },
    ]);
  }),
);

test(
  "subscribers with different variables get their own events",
  onBlog(async (api) => {
    const [low, high] = [1, 2].map((rank) =>
      gather(
        api.engine.subscribe(
          "subscription ($rank: Int) { createdNote(input: { rank: { eq: $rank } }) { title } }",
          { rank },
        ),
      ),
    );
    await api.data(
      `mutation { createNote(inputs: [{ title: "a", rank: 1 }, { title: "b", rank: 2 }]) { id } }`,
    );
    await low.has([{ title: "a" }]);
    await high.has([{ title: "b" }]);
  }),
);

test(
  "each of many concurrent writes is sent with the row as it left it, and a failed one is not",
  onBlog(async (api) => {
    const updated = follow(api, "updatedNote { rank }");
    const add = `updateNote(input: { id: "n2", rank_add: 1 }) { id }`;
    await Promise.all(
      Array.from({ length: 30 }, (_, index) =>
        index % 3 === 0
          ? api.fails(`mutation { ${add} createWriter(input: { id: "w1" }) { id } }`, "UNIQUE_VIOLATION")
          : api.data(`mutation { ${add} }`),
      ),
    );
    await updated.has(Array.from({ length: 20 }, (_, index) => ({ rank: index + 2 })));
  }),
);

test(
  "each of many concurrent creates is sent with what its own transaction saw",
  onBlog(async (api) => {
    const created = follow(api, "createdNote { writer { notes_aggregate { count } } }");
    const create = `mutation { createNote(input: { title: "t", writer: { connect: "w2" } }) { id } }`;
    await Promise.all(Array.from({ length: 10 }, () => api.data(create)));
    await created.has(
      Array.from({ length: 10 }, (_, index) => ({ writer: { notes_aggregate: { count: index + 1 } } })),
    );
  }),
);

test(
  "a bulk write sends each row",
  onBlog(async (api) => {
    const updated = follow(api, "updatedNote { id done }");
    const deleted = follow(api, "deletedNote { id }");
    await api.data(
      "mutation { updateManyNote(where: { rank: { eq: 1 } }, set: { done: true }) { affected } }",
    );
    await api.data("mutation { deleteManyNote(where: { done: { eq: true } }) { affected } }");
    await updated.has([
      { id: "n2", done: true },
      { id: "n3", done: true },
    ]);
    await deleted.has([{ id: "n1" }, { id: "n2" }, { id: "n3" }]);
  }),
);

test(
  "a changed link updates the rows at both ends, unless they are being created or deleted",
  onBlog(async (api) => {
    const [notes, writers, labels] = ["Note", "Writer", "Label"].map((type) =>
      follow(api, `updated${type} { id }`),
    );
    await api.data(`mutation { updateNote(input: { id: "n3", writer: { connect: "w2" } }) { id } }`);
    await api.data(`mutation { createNote(input: { title: "x", labels: { connect: ["l2"] } }) { id } }`);
    await api.data(`mutation { deleteNote(input: { id: "n2" }) { id } }`);
    await api.data(`mutation { updateLabel(input: { id: "l2", notes: { connect: ["n4"] } }) { id } }`);
    await notes.has([{ id: "n3" }, { id: "n4" }]);
    await writers.has([{ id: "w3" }, { id: "w2" }, { id: "w1" }]);
    await labels.has([{ id: "l2" }, { id: "l1" }, { id: "l2" }]);
  }),
);

test(
  "a transaction is sent as a whole: a row made and changed was created, and one made and deleted never was",
  onBlog(async (api) => {
    const [created, updated, deleted] = ["created", "updated", "deleted"].map((verb) =>
      follow(api, `${verb}Label { word }`),
    );
    await api.engine.transaction(async ({ execute }) => {
      await execute(
        `mutation { createLabel(inputs: [{ id: "a", word: "a" }, { id: "b", word: "b" }]) { id } }`,
      );
      await execute(`mutation { updateLabel(input: { id: "a", word: "A" }) { id } }`);
      await execute(`mutation { deleteLabel(inputs: [{ id: "b" }, { id: "l2" }]) { id } }`);
    });
    await api.data(`mutation { updateLabel(input: { id: "l1", word: "last" }) { id } }`);
    await updated.has([{ word: "last" }]);
    await created.has([{ word: "A" }]);
    await deleted.has([{ word: "blue" }]);
  }),
);

test("a cascade sends each row as it was, relations included, and a restricted delete sends none", () =>
  withEngine(SHELVES, { rows: shelves }, async (api) => {
    const deleted = follow(api, "deletedBook { title shelf { name } topics { id } }");
    await api.fails(`mutation { deleteShelf(input: { id: "s2" }) { id } }`, "RELATION_VIOLATION");
    await api.data(`mutation { deleteShelf(input: { id: "s1" }) { id } }`);
    await deleted.has([
      { title: "one", shelf: { name: "top" }, topics: [{ id: "t1" }] },
      { title: "two", shelf: { name: "top" }, topics: [] },
    ]);
  }));

test("a soft delete is sent once as deleted, and a restore as created", () =>
  withEngine(
    "type Task @softDelete { id: ID! }",
    { rows: { Task: [{ id: "a" }, { id: "z" }] } },
    async (api) => {
      const [created, deleted] = [follow(api, "createdTask { id }"), follow(api, "deletedTask { id }")];
      await api.data(`mutation { deleteTask(input: { id: "a" }) { id } }`);
      await api.data(`mutation { restoreTask(input: { id: "a" }) { id } }`);
      await api.data(`mutation { deleteTask(input: { id: "a" }) { id } }`);
      await api.data(`mutation { deleteTask(inputs: [{ id: "a" }, { id: "z" }], force: true) { id } }`);
      await deleted.has([{ id: "a" }, { id: "a" }, { id: "z" }]);
      await created.has([{ id: "a" }]);
    },
  ));

test("each subscriber gets only what their rules allow, even where the rule's own row is deleted too", () =>
  withEngine(DIARIES, { rows: owners }, async (api) => {
    const [ada, bo] = ["ada", "bo"].map((sub) => follow(api, "deletedEntry { id }", { sub }));
    const created = follow(api, "createdEntry { id }", { sub: "bo" });
    await api.data(`mutation { createEntry(inputs: [
      { id: "a1", owner: { connect: "ada" } }, { id: "b1", owner: { connect: "bo" } }]) { id } }`);
    await api.data(`mutation { deleteOwner(inputs: [{ id: "ada" }, { id: "bo" }]) { id } }`);
    await ada.has([{ id: "a1" }]);
    await bo.has([{ id: "b1" }]);
    await created.has([{ id: "b1" }]);
  }));

test("a field that the subscriber may not read is an error at its path, and the write stands", () =>
  withEngine(DIARIES, { rows: owners }, async (api) => {
    const events = api.engine.subscribe(
      "subscription { createdEntry { id remark } }",
      {},
      { auth: { sub: "bo" } },
    );
    await api.data(
      `mutation { createEntry(input: { id: "e", remark: "x", owner: { connect: "bo" } }) { id } }`,
    );
    const { data, errors } = (await events.next()).value;
    assert.equal(data, { createdEntry: { id: "e", remark: null } });
    assert.equal(
      errors.map(({ path, extensions }) => [path, extensions.code]),
      [[["createdEntry", "remark"], "FORBIDDEN"]],
    );
  }));

test("a subscription that could never be served ends at once, with the reason", () =>
  withEngine(DIARIES, {}, async (api) => {
    for (const [field, auth, code] of [
      ["createdEntry { id }", null, "FORBIDDEN"],
      ["readEntry { id }", null, "FORBIDDEN"],
      ['createdEntry(input: { remark: { eq: "x" } }) { id }', { sub: "bo" }, "FORBIDDEN"],
      ["createdEntry(input: { id: { gt: null } }) { id }", undefined, "BAD_USER_INPUT"],
      ["readEntry(limit: -1) { id }", undefined, "BAD_USER_INPUT"],
      ["createdEntry { nothing }", undefined, "GRAPHQL_VALIDATION_FAILED"],
      ["createdEntry { id } deletedEntry { id }", undefined, "GRAPHQL_VALIDATION_FAILED"],
      ["createdEntry { id }", { sub: "bo", exp: 1 }, "UNAUTHENTICATED"],
    ]) {
      const stream = follow(api, field, auth);
      await stream.ended;
      assert.equal(stream.seen, [code], field);
    }
  }));

test("a stream ends when its token expires, and one whose token outlasts any timer goes on", () =>
  withEngine(DIARIES, { rows: owners }, async (api) => {
    const now = Date.now() / 1000;
    const brief = follow(api, "createdEntry { id }", { sub: "bo", exp: now + 0.1 });
    const lasting = follow(api, "createdEntry { id }", { sub: "bo", exp: now + 1e9 });
    await brief.ended;
    await api.data(`mutation { createEntry(input: { id: "e", owner: { connect: "bo" } }) { id } }`);
    await lasting.has([{ id: "e" }]);
    assert.equal(brief.seen, ["UNAUTHENTICATED"]);
  }));

test("a hook's writes are sent, and hooks shape what each subscriber sees", () => {
  const hooks = {
    Post: {
      afterCreate: (row, ctx) =>
        ctx.execute("mutation ($text: String!) { createAudit(input: { text: $text }) { id } }", {
          text: row.title,
        }),
    },
    Audit: {
      beforeRead: (ctx) => (ctx.auth?.sub === "shy" ? { text: { ne: "rude" } } : undefined),
      fields: { loud: (row, _, ctx) => `${row.text.toUpperCase()} for ${ctx.auth.sub}` },
    },
  };
  const schema = `type Post { id: ID!  title: String! }  type Audit { id: ID!  text: String!  loud: String @resolver }`;
  return withEngine(schema, { hooks }, async (api) => {
    const [shy, bold] = ["shy", "bold"].map((sub) => follow(api, "createdAudit { loud }", { sub }));
    await api.data(`mutation { createPost(inputs: [{ title: "rude" }, { title: "kind" }]) { id } }`);
    await shy.has([{ loud: "KIND for shy" }]);
    await bold.has([{ loud: "RUDE for bold" }, { loud: "KIND for bold" }]);
  });
});

test("beforeEvent sees the writer's claims, and withholds an event by false or by a throw", () => {
  const asked = [];
  function beforeEvent(event, ctx) {
    asked.push(event);
    if (ctx.auth.sub === "clumsy") throw new Error("dropped it");
    return ctx.auth.sub !== "quiet";
  }
  return withEngine("type Post { id: ID! }", { hooks: { Post: { beforeEvent } } }, async (api) => {
    const created = follow(api, "createdPost { id }", { sub: "reader" });
    for (const sub of ["quiet", "clumsy", "loud"])
      await api.as({ sub }).data("mutation ($id: ID) { createPost(input: { id: $id }) { id } }", { id: sub });
    await created.has([{ id: "loud" }]);
    await api.ids("readPost", ["clumsy", "loud", "quiet"]);
    assert.equal(asked[0], {
      type: "Post",
      action: "created",
      key: { id: "quiet" },
      row: { id: "quiet" },
      auth: { sub: "quiet" },
    });
  });
});

test("a subscriber whose events pass a limit is ended, and neither the write nor the others suffer", () =>
  withEngine("type Post { id: ID!  body: String }", { maxResponse: 2000 }, async (api) => {
    const [greedy, modest] = [follow(api, "createdPost { body }"), follow(api, "createdPost { id }")];
    await api.data(`mutation ($body: String) { createPost(input: { id: "p", body: $body }) { id } }`, {
      body: "x".repeat(3000),
    });
    await greedy.ended;
    assert.equal(greedy.seen, ["LIMIT_EXCEEDED"]);
    await modest.has([{ id: "p" }]);
  }));

test("a subscriber that runs out of time is ended, and the delete that it held up stands", () => {
  const hooks = { Post: { fields: { slow: () => sleep(3100, "late") } } };
  const options = { hooks, timeout: 3000, hookTimeout: 60_000, rows: { Post: [{ id: "a" }, { id: "b" }] } };
  return withEngine("type Post { id: ID!  slow: String @resolver }", options, async (api) => {
    const slow = follow(api, "deletedPost { slow }");
    await api.is("mutation { deleteManyPost(all: true) { affected } }", { affected: 2 });
    await slow.ended;
    assert.is(slow.seen.at(-1), "LIMIT_EXCEEDED");
  });
});

test("a subscriber that stops reading is dropped past 16 MB, and the others go on", () =>
  withEngine("type Post { id: Int!  body: String }", {}, async (api) => {
    const operation = "subscription { createdPost { id body } }";
    const [stuck, reading] = [api.engine.subscribe(operation), api.engine.subscribe(operation)];
    const body = "x".repeat(6_000_000);
    for (const id of [1, 2, 3, 4]) {
      await api.data("mutation ($body: String) { createPost(input: { body: $body }) { id } }", { body });
      assert.is((await reading.next()).value.data.createdPost.id, id);
    }
    const late = gather(stuck);
    await late.ended;
    assert.equal(late.seen, ["LIMIT_EXCEEDED"]);
  }));

test(
  "closing the engine ends its subscriptions",
  onBlog(async (api) => {
    const streams = [follow(api, "createdNote { id }"), follow(api, "aggregateNote { count }")];
    await streams[1].has([{ count: 4 }]);
    await api.engine.close();
    await Promise.all(streams.map(({ ended }) => ended));
    assert.equal(streams[0].seen, []);
  }),
);

test.run();
