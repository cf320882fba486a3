import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { onBlog, rows } from "../../../support/blog.js";
import { withEngine } from "../../../support/engine.js";
import { gather } from "../../../support/live.js";

const follow = (api, field, auth) => gather(api.engine.subscribe(`subscription { ${field} }`, {}, { auth }));

test(
  "a live query sends its result at once, follows tables that only its filter names, and repeats nothing",
  onBlog(async (api) => {
    const live = follow(api, `readWriter(input: { notes: { labels: { word: { eq: "blue" } } } }) { id }`);
    const witness = follow(api, `getNote(id: "n1") { rank }`);
    await live.has([[{ id: "w1" }]]);
    await api.data(`mutation { updateNote(input: { id: "n1", rank: 7 }) { id } }`);
    await witness.latest({ rank: 7 });
    await api.data(`mutation { updateNote(input: { id: "n3", labels: { connect: ["l2"] } }) { id } }`);
    await live.latest([{ id: "w1" }, { id: "w3" }]);
    await api.data(`mutation { updateLabel(input: { id: "l2", word: "grey" }) { id } }`);
    await live.has([[{ id: "w1" }], [{ id: "w1" }, { id: "w3" }], []]);
  }),
);

test(
  "one who joins a shared query right after a write never gets the result from before it",
  onBlog(async (api) => {
    await follow(api, "aggregateLabel { count }").has([{ count: 2 }]);
    await api.data(`mutation { createLabel(input: { word: "new" }) { id } }`);
    await follow(api, "aggregateLabel { count }").has([{ count: 3 }]);
  }),
);

test(
  "a slow reader gets the first result and then the current one",
  onBlog(async (api) => {
    const slow = api.engine.subscribe("subscription { aggregateLabel { count } }");
    const quick = follow(api, "aggregateLabel { count }");
    for (const count of [2, 3, 4]) {
      await quick.latest({ count });
      await api.data(`mutation { createLabel(input: { word: "new" }) { id } }`);
    }
    await quick.latest({ count: 5 });
    await gather(slow).has([{ count: 2 }, { count: 5 }]);
  }),
);

test("a live query follows what its hooks read, with one execution for the subscribers who are alike", () => {
  const asked = [];
  const hooks = {
    Page: {
      async beforeRead(ctx) {
        asked.push(ctx.auth.sub);
        const { data } = await ctx.execute("query ($id: ID) { getPass(id: $id) { id } }", {
          id: ctx.auth.sub,
        });
        return data.getPass ? undefined : { or: [] };
      },
    },
  };
  const schema = "type Page { id: ID! }  type Pass { id: ID! }";
  return withEngine(schema, { hooks, rows: { Page: [{ id: "p" }] } }, async (api) => {
    const streams = ["ada", "ada", "ada", "bo"].map((sub) => follow(api, "readPage { id }", { sub }));
    for (const stream of streams) await stream.has([[]]);
    await api.data(`mutation { createPass(input: { id: "ada" }) { id } }`);
    for (const stream of streams.slice(0, 3)) await stream.has([[], [{ id: "p" }]]);
    assert.equal(streams[3].seen, [[]]);

    const runs = (sub) => asked.filter((each) => each === sub).length;
    assert.ok(runs("ada") <= runs("bo") + 1, `${asked}`);
  });
});

test("a result past a limit is an error until a write mends it", () =>
  withEngine("type Post { id: ID!  body: String }", { maxResponse: 2000 }, async (api) => {
    const live = follow(api, "readPost { body }");
    await live.has([[]]);
    await api.data(`mutation { createPost(input: { id: "p", body: "${"x".repeat(3000)}" }) { id } }`);
    await live.latest("LIMIT_EXCEEDED");
    await api.data(`mutation { updatePost(input: { id: "p", body: "short" }) { id } }`);
    await live.has([[], "LIMIT_EXCEEDED", [{ body: "short" }]]);
  }));

const GUARDED_BLOG = `
  type Writer @allow(role: "user", to: [READ]) { id: ID!  name: String  email: String @unique  notes: [Note!]! }
  type Note
    @softDelete
    @allow(role: "user", to: [READ], where: { writer: { name: { eq: "$auth.name" } } })
    @allow(role: "user", to: [READ], where: { labels: { word: { eq: "blue" } } }) {
    id: ID!  title: String!  done: Boolean  rank: Int  writer: Writer  labels: [Label!]!
  }
  type Label @allow(role: "user", to: [READ]) { id: ID!  word: String!  notes: [Note!]! }`;

const LIVE_FIELDS = [
  "readNote { id rank }",
  `getWriter(id: "w1") { name notes(limit: 2, order: [{ rank: DESC }]) { id labels { word } } }`,
  `readWriter(input: { notes: { labels: { word: { eq: "red" } } } }) { id }`,
  "readWriter(order: [{ notes_aggregate: { count: DESC } }]) { id }",
  "readLabel(input: { notes_none: { rank: { gt: 1 } } }) { id }",
  "readNote(order: [{ writer: { name: DESC } }]) { id }",
  "readNote(input: { labels_count: { gt: 0 } }) { id }",
  "readLabel { notes_aggregate { count } }",
  "pageNote(first: 2, order: [{ rank: ASC }]) { totalCount nodes { id } pageInfo { hasNextPage } }",
  "aggregateNote(input: { writer_isNull: false }) { count sum { rank } }",
  "groupNote(by: [{ writer: VALUE }]) { key { writer { name } } count }",
];

const pick = (...values) => fc.constantFrom(...values).map((value) => JSON.stringify(value));
const write = fc
  .record({
    writer: pick("w1", "w2", "w3"),
    note: pick("n1", "n2", "n3", "n4", "n5"),
    label: pick("l1", "l2", "l3"),
    name: pick("ada", "cy", null),
    word: pick("red", "blue"),
    rank: pick(0, 1, 2, null),
  })
  .chain(({ writer, note, label, name, word, rank }) =>
    fc.constantFrom(
      `upsertWriter(input: { id: ${writer}, name: ${name} }) { id }`,
      `upsertLabel(input: { id: ${label}, word: ${word} }) { id }`,
      `upsertNote(input: { id: ${note}, title: "t", rank: ${rank} }) { id }`,
      `updateNote(input: { id: ${note}, writer: { connect: ${writer} } }) { id }`,
      `updateNote(input: { id: ${note}, labels: { connect: [${label}] } }) { id }`,
      `updateLabel(input: { id: ${label}, notes: { set: [${note}] } }) { id }`,
      `updateWriter(input: { id: ${writer}, notes: { disconnect: [${note}] } }) { id }`,
      `updateWriter(input: { id: ${writer}, notes: { create: [{ title: "t", rank: ${rank} }] } }) { id }`,
      `updateManyNote(where: { writer: { id: { eq: ${writer} } } }, set: { rank: ${rank} }) { affected }`,
      `deleteNote(input: { id: ${note} }) { id }`,
      `deleteNote(input: { id: ${note} }, force: true) { id }`,
      `restoreNote(input: { id: ${note} }) { id }`,
      `deleteWriter(input: { id: ${writer} }) { id }`,
      `deleteLabel(input: { id: ${label} }) { id }`,
    ),
  );
const mutation = fc
  .array(write, { minLength: 1, maxLength: 2 })
  .map((fields) => `mutation { ${fields.map((field, index) => `f${index}: ${field}`).join(" ")} }`);
const bursts = fc.array(fc.array(mutation, { minLength: 1, maxLength: 3 }), { minLength: 8, maxLength: 16 });

test("after any sequence of writes, each live query's last result equals a fresh query", async () => {
  let changes = 0;
  const holds = (sequence) =>
    withEngine(GUARDED_BLOG, { rows }, async (api) => {
      const lives = [undefined, { name: "ada" }].flatMap((auth) =>
        LIVE_FIELDS.map((field) => ({ auth, field, stream: follow(api, field, auth) })),
      );
      for (const burst of [[], ...sequence]) {
        // Some of these fail, as on a row that is not there, and must then change nothing.
        const results = await Promise.all(burst.map((operation) => api.run(operation)));
        for (const { errors } of results.filter((result) => result.errors))
          assert.match(errors[0].extensions.code, /^(NOT_FOUND|UNIQUE_VIOLATION)$/);
        for (const { auth, field, stream } of lives)
          await stream.latest(await api.as(auth).one(`{ ${field} }`));
      }
      for (const { seen } of lives.map(({ stream }) => stream)) {
        for (let index = 1; index < seen.length; index++) assert.not.equal(seen[index], seen[index - 1]);
        changes += seen.length - 1;
      }
    });
  const numRuns = Number(process.env.LIVE_RUNS ?? 6);
  await fc.assert(fc.asyncProperty(bursts, holds), { seed: 8, numRuns, endOnFailure: true });
  assert.ok(changes > numRuns * 20, `only ${changes} results changed`);
});

test.run();
