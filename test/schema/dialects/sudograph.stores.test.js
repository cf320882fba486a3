import { graphql } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../support/engine.js";
import { relationsOf } from "../../support/schema.js";
import { draftsOf, inputOf } from "../../../engine/studio/page/form/draft.ts";

const TYPES = `
  type Crate { id: ID!  label: String  packed: Date  meta: JSON  data: Blob  tins: [Tin!]! @relation(name: "in") }
  type Tin { id: ID!  grams: Int  crate: Crate @relation(name: "in") }`;
const SETTINGS = "type SudographSettings { exportGeneratedInitFunction: false }";
const WHOLE = { dialect: "sudograph" };
const rows = {
  Crate: [{ id: "a", data: "AAECAw==", meta: { zone: 5 }, packed: "2024-01-01" }, { id: "b" }],
  Tin: [
    { id: "s", grams: 1, crate: "a" },
    { id: "t", grams: 9, crate: "a" },
  ],
};

test("with its settings, a schema takes what Sudograph adds, and all that it took before", () =>
  withEngine(SETTINGS + TYPES, { rows }, async (api) => {
    await api.is(
      `query ($at: Date!, $id: String!, $order: OrderTinInput) {
         readCrate(search: { packed: { lt: $at } }, input: { id: { eq: $id } }) {
           data part: data(offset: 1, limit: 2) tins(search: { grams: { gt: 0 } }, order: $order) { id } } }`,
      [{ data: "AAECAw==", part: "AQI=", tins: [{ id: "t" }, { id: "s" }] }],
      { at: "2025-01-01", id: "a", order: { grams: "DESC" } },
    );
    await api.is(
      `mutation { updateCrate(inputs: [{ id: "a", data: { append: [4] } }, { id: "b", data: "AA==" }]) { data } }`,
      [{ data: "AAECAwQ=" }, { data: "AA==" }],
    );
    await api.is(`mutation { initTin }`, true);
    await api.is(`mutation { deleteTin(input: { ids: ["t", "x", "s"] }) { id } }`, [
      { id: "t" },
      { id: "s" },
    ]);
    await api.fails(`mutation { deleteTin(input: {}) { id } }`, "BAD_USER_INPUT");
    assert.is((await api.one("mutation { createTin { grams } }"))[0].grams, null);
  }));

test("in the whole dialect, bytes are given as text or numbers, and come back as numbers", () =>
  withEngine(TYPES, { rows, ...WHOLE }, async (api) => {
    const update = (change) =>
      `mutation ($b: Blob!) { updateCrate(input: { id: "b", data: ${change} }) { data } }`;
    await api.is(update("{ append: $b }"), [{ data: [104, 195, 169] }], { b: "hé" });
    await api.is(update("$b"), [{ data: [104, 195, 169, 0] }], { b: { append: [0] } });
    await api.is(update("{ replace: $b }"), [{ data: [255] }], { b: [255] });
    await api.fails(update("$b"), "BAD_USER_INPUT", { b: [256] });
    await api.is(`{ readCrate { data(offset: 1, limit: 2) } }`, [{ data: [1, 2] }, { data: [] }]);
    await api.fails(`{ readCrate { data(offset: -1) } }`, "BAD_USER_INPUT");
  }));

test("filters look inside bytes and inside the text of JSON", () =>
  withEngine(TYPES, { rows, ...WHOLE }, async (api) => {
    for (const [filter, ids] of [
      ["data: { contains: [1, 2] }", ["a"]],
      ["data: { contains: [2, 1] }", []],
      ["data: { startsWith: [0, 1], endsWith: [3], ne: [0] }", ["a"]],
      ["data: { endsWith: [9, 9, 0, 1, 2, 3] }", []],
      ["data: { startsWith: [1] }", []],
      ['meta: { contains: "zone" }', ["a"]],
      ['meta: { contains: "null" }', []],
      ['meta: { eq: "{ \\"zone\\": 5 }" }', ["a"]],
      ['meta: { gt: "{ \\"zone\\": 5 }" }', []],
      ['meta: { path: ["zone"], eq: 5 }', ["a"]],
    ])
      await api.ids(`readCrate(search: { ${filter} })`, ids);
  }));

test("bytes obey rules and hooks, and reach subscribers as numbers", () =>
  withEngine(
    `type Key @allow(role: "user", to: [ALL]) { id: ID!  open: Blob  masked: Blob  shut: Blob @allow(role: "staff", to: [READ]) }`,
    { ...WHOLE, hooks: { Key: { afterRead: (row) => ({ ...row, masked: "AAA=" }) } } },
    async (api) => {
      const events = api.engine.subscribe("subscription { createdKey { open } }");
      const first = events.next();
      await api.data(`mutation { createKey(input: { open: [1], masked: [7, 7, 7], shut: [3] }) { id } }`);
      const user = api.as({ sub: "u" });
      await user.is("{ readKey { open masked(offset: 1) } }", [{ open: [1], masked: [0] }]);
      await user.fails("{ readKey { shut } }", "FORBIDDEN");
      await user.fails("{ readKey(search: { shut: { contains: [3] } }) { id } }", "FORBIDDEN");
      assert.equal((await first).value, { data: { createdKey: { open: [1] } } });
      await events.return();
    },
  ));

test("bytes stay the same through another server, and through the studio's form", () =>
  withEngine(TYPES, WHOLE, async (api) => {
    const { data } = await graphql({
      schema: api.engine.schema,
      source: `mutation ($a: Blob, $b: Blob = "B") { createCrate(inputs: [{ data: $a }, { data: $b }, { data: "C" }]) { data } }`,
      variableValues: { a: "A" },
    });
    assert.is(JSON.stringify(data.createCrate), '[{"data":[65]},{"data":[66]},{"data":[67]}]');

    const { types } = await api.one("{ _model }");
    const field = types.find(({ name }) => name === "Crate").fields.find(({ name }) => name === "data");
    const drafts = draftsOf([field], { data: [0, 255] });
    assert.equal([drafts.data, inputOf(field, drafts.data)], ["AP8=", [0, 255]]);
  }));

test("unnamed fields are one-sided where inference could not pair them, or in the whole dialect", () => {
  const pair = "type A { id: ID!  b: B }  type B { id: ID!  as: [A!]! }";
  assert.is(relationsOf(SETTINGS + pair).length, 1);
  assert.is(relationsOf(`# sdlite-dialect: sudograph\n${pair}`).length, 2);
  assert.is(relationsOf(`${SETTINGS} type A { id: ID!  boss: A  pals: [A!]!  foes: [A!] }`).length, 3);
});

test("a schema that is not Sudograph's gains none of this", () =>
  withEngine(TYPES, {}, async (api) => {
    for (const operation of [
      "{ readTin(search: {}) { id } }",
      "mutation { initTin }",
      "query ($id: String) { getTin(id: $id) { id } }",
      "mutation { createCrate(input: { data: [1] }) { id } }",
    ])
      await api.fails(operation, "GRAPHQL_VALIDATION_FAILED");
  }));

test.run();
