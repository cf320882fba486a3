import {
  buildClientSchema,
  buildSchema,
  getIntrospectionQuery,
  graphql,
  introspectionFromSchema,
  printSchema,
} from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { mockEngine } from "../../../engine/index.ts";
import { rejection } from "../../support/rejection.js";
import { FORUM, ids, ROWS, withMock } from "./forum.js";

test("it serves exactly its schema, from SDL or from introspection", async () => {
  const data = introspectionFromSchema(buildSchema(FORUM));
  for (const schema of [FORUM, data, `\uFEFF${JSON.stringify({ data })}`]) {
    await withMock({ schema }, async (_, engine) => {
      const served = (await engine.execute(getIntrospectionQuery())).data;
      assert.is(printSchema(buildClientSchema(served)), printSchema(buildSchema(FORUM)));
      assert.is(
        (await engine.execute("{ readTopic { id } }")).errors[0].extensions.code,
        "GRAPHQL_VALIDATION_FAILED",
      );
    });
  }
});

test("one row is found by its key, by another field, by node and as the viewer", () =>
  withMock({ load: ROWS }, async (ask, engine) => {
    assert.equal(await ask(`{ topic(id: "t2") { title author { login } } }`), {
      title: "Ferns",
      author: { login: "bob" },
    });
    assert.equal(
      [await ask(`{ user(login: "bob") { id } }`), await ask(`{ user(login: "cy") { id } }`)],
      [{ id: "bob" }, null],
    );
    assert.equal(await ask(`{ nodes(ids: ["r1", "no", "ann"]) { __typename } }`), [
      { __typename: "Reply" },
      null,
      { __typename: "User" },
    ]);
    assert.equal(await ask(`{ node(id: "t1") { ... on Topic { replyCount } } }`), { replyCount: 1 });
    assert.equal(await ask("{ viewer { topics { nodes { id } } } }"), {
      topics: { nodes: [{ id: "t1" }, { id: "t3" }] },
    });
    assert.equal((await engine.as({ sub: "bob" }).execute("{ viewer { id } }")).data, {
      viewer: { id: "bob" },
    });
    assert.is(
      (await graphql({ schema: engine.schema, source: `{ node(id: "bob") { id } }` })).data.node.id,
      "bob",
    );
  }));

test("arguments filter and order a list", () =>
  withMock({ load: ROWS }, async (ask) => {
    const cases = {
      "states: [OPEN]": "t1 t3",
      "where: { votes: { gt: 1, lte: 5 } }": "t1",
      'where: { OR: [{ title_contains: "oak" }, { authorId: "bob" }] }': "t2 t3",
      'search: "fern"': "t2",
      "orderBy: { field: VOTES, direction: DESC }, first: 2": "t2 t1",
      'mood: "calm", states: null': "t1 t2 t3",
    };
    for (const [args, expected] of Object.entries(cases))
      assert.is(ids((await ask(`{ topics(${args}) { nodes { id } } }`)).nodes), expected, args);
  }));

test("a connection pages both ways, and refuses a cursor that is not its own", () =>
  withMock({ load: ROWS }, async (ask, engine) => {
    const page = (args) =>
      ask(
        `{ topics(${args}) { totalCount nodes { id } pageInfo { hasNextPage hasPreviousPage endCursor } } }`,
      );
    const first = await page("first: 2");
    const next = await page(`first: 2, after: "${first.pageInfo.endCursor}"`);
    const back = await page(`last: 1, before: "${next.pageInfo.endCursor}"`);
    assert.equal(
      [first, next, back].map(({ totalCount, nodes, pageInfo }) => [
        totalCount,
        ids(nodes),
        pageInfo.hasPreviousPage,
        pageInfo.hasNextPage,
      ]),
      [
        [3, "t1 t2", false, true],
        [3, "t3", true, false],
        [3, "t2", true, true],
      ],
    );
    assert.match(
      (await engine.execute(`{ topics(after: "?") { totalCount } }`)).errors[0].message,
      "is not a cursor",
    );
  }));

test("with no rows it seeds itself, alike on both sides of a relation and whatever was read before", async () => {
  const all = `{ topics { nodes { id title createdAt tags { id topics { id } } author { email address { city } topics { nodes { id } } } } } }`;
  const { nodes } = await withMock({}, (ask) => ask(all));
  assert.is(nodes.length, 10);
  for (const { id, createdAt, tags, author } of nodes) {
    assert.match(`${author.email} ${createdAt}`, /^\S+@example\.\w+ 202\d-\d\d-\d\dT/);
    for (const list of [author.topics.nodes, ...tags.map(({ topics }) => topics)])
      assert.ok(list.some((topic) => topic.id === id));
  }
  await withMock({}, async (ask) => {
    assert.equal(await ask(`{ user(login: "octo") { login } }`), { login: "octo" });
    assert.is((await ask(`{ weather(city: "Oslo") { city degrees } }`)).city, "Oslo");
    assert.equal((await ask(all)).nodes, nodes);
  });
  assert.not.equal((await withMock({ randomSeed: 2 }, (ask) => ask(all))).nodes, nodes);
});

test("a pasted response stays as it was given, and the rest is filled in", () => {
  const topics = { totalCount: 40, edges: [{ cursor: "c1", node: { title: "Moss", tags: [] } }] };
  return withMock(
    { load: { data: { viewer: { login: "ann", address: { zip: null }, topics } } } },
    async (ask) => {
      const viewer = await ask(
        "{ viewer { login address { city zip } topics { totalCount edges { cursor node { title tags { id } author { login } } } } } }",
      );
      assert.type(viewer.address.city, "string");
      assert.equal(viewer, {
        login: "ann",
        address: { city: viewer.address.city, zip: null },
        topics: {
          totalCount: 40,
          edges: [{ cursor: "c1", node: { title: "Moss", tags: [], author: { login: "ann" } } }],
        },
      });
    },
  );
});

test("a bad API, bad rows or bad hooks are refused with the cause", async () => {
  const cases = [
    [
      { schema: "type Query { a: Pots }  type Post { id: ID }" },
      "schema.graphql:1:17: error: The API has no type `Pots`. Did you mean `Post`?",
    ],
    [{ schema: "type Post { id: ID }" }, "no Query type"],
    [{ schema: { types: [] } }, "no __schema"],
    [{ load: { Topics: [] } }, "Did you mean"],
    [{ load: { Topic: [{ titel: "a" }] } }, "Topic[0]: Topic has no field `titel`. Did you mean `title`?"],
    [{ load: { Topic: [{ state: "AJAR" }] } }, "Topic[0].state: "],
    [{ hooks: { Query: { wether() {} } } }, "Did you mean `weather`?"],
    [{ hooks: { Topic: { title() {} } } }, "write Topic: { fields:"],
    [{ prefix: "My" }, "not an option of a mock"],
  ];
  for (const [options, message] of cases)
    assert.match((await rejection(mockEngine({ schema: FORUM, ...options }))).message, message);
});

test("an operation that grows without end is stopped by the limits", () =>
  withMock({ maxResponse: 20_000 }, async (_, engine) => {
    const { data, errors } = await engine.execute(
      `{ topics { nodes { ${"tags { topics { ".repeat(9)} id ${"} }".repeat(9)} } } }`,
    );
    assert.equal([data, errors.map(({ extensions }) => extensions.code)], [null, ["LIMIT_EXCEEDED"]]);
  }));

test.run();
