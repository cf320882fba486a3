import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const LIKED = `liked: Boolean! @matches(where: { fans: { id: { eq: "$auth.sub" } } })`;
const SCHEMA = `type User { id: ID! }  type Post { id: Int!  fans: [User!]!  ${LIKED} }`;
const rows = {
  User: [{ id: "ann" }, { id: "bo" }],
  Post: [{ id: 1, fans: ["bo"] }, { id: 2, fans: ["ann", "bo"] }, { id: 3 }],
};
const liked = async (api) => (await api.one("{ readPost { liked } }")).map((post) => post.liked);

test("a field with @matches is true where the row matches for this caller, and false without the claim", () =>
  withEngine(SCHEMA, { rows }, async (api) => {
    assert.equal(await liked(api.as({ sub: "ann" })), [false, true, false]);
    assert.equal(await liked(api.as({ sub: "bo" })), [true, true, false]);
    for (const auth of [null, undefined, { role: "x" }])
      assert.equal(await liked(api.as(auth)), [false, false, false]);
    await api.as(null).ids("readPost(input: { liked: { eq: false } }, order: { liked: DESC })", [1, 2, 3]);
  }));

test("it can be filtered, ordered and paged by", () =>
  withEngine(SCHEMA, { rows }, async (api) => {
    const ann = api.as({ sub: "ann" });
    await ann.ids("readPost(input: { liked: { eq: true } })", [2]);
    await ann.ids("readPost(input: { liked: { ne: true } })", [1, 3]);
    await ann.ids("readPost(input: { liked: { in: [false], isNull: false } })", [1, 3]);
    await ann.ids("readPost(order: { liked: DESC })", [2, 1, 3]);
    const page = `query ($after: String) { pagePost(order: { liked: DESC }, first: 1, after: $after) { nodes { id } pageInfo { endCursor } } }`;
    const after = (await ann.one(page)).pageInfo.endCursor;
    assert.equal((await ann.one(page, { after })).nodes, [{ id: 1 }]);
  }));

test("it is in no input, and a mutation's result has it as it is after the write", () =>
  withEngine(SCHEMA, { rows }, async (api) => {
    const ann = api.as({ sub: "ann" });
    await ann.fails("mutation { createPost(input: { liked: true }) { id } }", "GRAPHQL_VALIDATION_FAILED");
    await ann.is(`mutation { updatePost(input: { id: 3, fans: { connect: "ann" } }) { liked } }`, [
      { liked: true },
    ]);
  }));

test("each subscriber to one live query gets their own answer, and its changes", () =>
  withEngine(SCHEMA, { rows }, async (api) => {
    const [ann, bo] = await Promise.all(
      ["ann", "bo"].map((sub) =>
        api.engine.subscribe("subscription { getPost(id: 1) { liked } }", {}, { auth: { sub } }),
      ),
    );
    const next = async (stream) => (await stream.next()).value.data.getPost.liked;
    assert.equal([await next(ann), await next(bo)], [false, true]);
    await api.data(`mutation { updatePost(input: { id: 1, fans: { connect: "ann" } }) { id } }`);
    assert.is(await next(ann), true);
    await Promise.all([ann.return(), bo.return()]);
  }));

test("its filter sees what a rule sees, a rule may use it, and its own rules hold", () =>
  withEngine(
    `type User { id: ID! }
    type Post @allow(role: "user", to: [READ], where: { liked: { eq: true } }) {
      id: Int!  fans: [User!]!  ${LIKED} @allow(role: "fan", to: [READ])
    }`,
    { rows },
    async (api) => {
      await api.as({ sub: "ann", roles: "fan" }).is("{ readPost { id liked } }", [{ id: 2, liked: true }]);
      for (const rest of [
        "{ liked }",
        "(input: { liked: { eq: true } }) { id }",
        "(order: { liked: ASC }) { id }",
      ])
        await api.as({ sub: "ann" }).fails(`{ readPost ${rest} }`, "FORBIDDEN");
    },
  ));

test("on an interface it holds for each type, which may give its own filter", () =>
  withEngine(
    `interface Item { id: Int!  big: Boolean! @matches(where: { id: { gt: 2 } }) }
    type Cup implements Item { id: Int!  big: Boolean! }
    type Jug implements Item { id: Int!  big: Boolean! @matches(where: {}) }
    type Shelf { id: Int!  items: [Item!]! }`,
    { rows: { Cup: [{ id: 2 }, { id: 3 }], Jug: [{ id: 1 }] } },
    async (api) => {
      await api.ids("readItem(input: { big: { eq: true } })", [1, 3]);
      await api.ids("readItem(order: { big: ASC })", [2, 1, 3]);
    },
  ));

test("a faulty use is refused when the schema is read", async () => {
  const faults = {
    "a: Int @matches(where: {})": "It needs a `Boolean!`",
    "a: Boolean! @matches(where: 1)": "`where` is a filter",
    "a: Boolean! @matches(where: { idd: { eq: 1 } })": "has no entry `idd`",
    "a: Boolean! @matches(where: {}) @index": "a filter answers `Post.a`",
    "up: Post  a: Boolean! @matches(where: { up: { a: { eq: true } } })": "uses its own field",
  };
  for (const [fields, message] of Object.entries(faults)) {
    const error = await withEngine(`type Post { id: Int!  ${fields} }`, {}, () => ({ message: "" })).catch(
      (thrown) => thrown,
    );
    assert.ok(error.message.includes(message), `${fields}: ${error.message}`);
  }
});

test.run();
