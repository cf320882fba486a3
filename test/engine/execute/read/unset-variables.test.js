import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const SCHEMA = `type Tag { id: ID!  name: String  path: String }  type Seo @embedded { slug: String }
  type Post { id: Int!  rank: Int  tags: [Tag!]!  main: Tag  seo: Seo }`;
const rows = {
  Tag: [{ id: "t", name: "tea" }],
  Post: [
    { id: 1, rank: 1, tags: ["t"], main: "t", seo: { slug: "a" } },
    { id: 2, rank: 2 },
  ],
};
const ids = async (api, declared, args, variables) =>
  (await api.one(`query (${declared}) { readPost(${args}) { id } }`, variables)).map(({ id }) => id);

test("an entry for a relation is left out where its every condition lacks its variable", () =>
  withEngine(SCHEMA, { rows }, async (api) => {
    for (const entry of [
      "tags: { name: { eq: $x } }",
      "tags_none: { name: { eq: $x } }",
      "tags_every: { not: { name: { eq: $x } } }",
      "main: { name: { contains: $x, ignoreCase: true } }",
      "main: { or: [{ name: { eq: $x } }, { path: { eq: $x } }] }",
      "and: [{ seo: { slug: { eq: $x } } }]",
    ])
      assert.equal(await ids(api, "$x: String", `input: { ${entry} }`), [1, 2], entry);
  }));

test("it stays where a condition does", () =>
  withEngine(SCHEMA, { rows }, async (api) => {
    const byName = "input: { tags: { name: { eq: $x } } }";
    assert.equal(await ids(api, "$x: String", byName), [1, 2]);
    assert.equal(await ids(api, "$x: String", byName, { x: "tea" }), [1]);
    assert.equal(await ids(api, "$x: String", byName, { x: null }), []);
    assert.equal(await ids(api, `$x: String = "ale"`, byName), []);
    assert.equal(
      await ids(api, "$x: String", `input: { tags: { name: { eq: $x }, path: { isNull: true } } }`),
      [1],
    );
    assert.equal(await ids(api, "$x: Int", "input: { tags: {}, rank: { eq: $x } }"), [1]);
  }));

test("an item of an order is left out where its direction is not supplied", () =>
  withEngine(SCHEMA, { rows }, async (api) => {
    const declared = "$a: OrderDirection, $b: OrderDirection";
    for (const order of [
      "[{ main: { name: $a } }, { rank: $b }]",
      "{ tags_aggregate: { count: $a }, rank: $b }",
    ]) {
      assert.equal(await ids(api, declared, `order: ${order}`, { b: "DESC" }), [2, 1]);
      assert.equal(await ids(api, declared, `order: ${order}`), [1, 2]);
    }
    await api.is(
      "query ($a: OrderDirection) { groupPost(by: { rank: VALUE }, order: [{ count: $a }]) { count } }",
      [{ count: 1 }, { count: 1 }],
    );
  }));

test.run();
