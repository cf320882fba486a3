import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadSchema } from "../../../schema/index.ts";
import { withEngine } from "../../support/engine.js";
import { errorsOf, fieldsOf, modelOf, relationsOf, warningsOf } from "../../support/schema.js";

const SCHEMA = `
  type _Schema_ @fulltext(name: "find", language: en, algorithm: rank, include: [{ entity: "Wallet", fields: [{ name: "label" }] }])
  type Wallet @entity {
    id: Bytes!  label: String  last: Gift
    sent: [Gift!]! @derivedFrom(field: "from")
    again: [Gift!]! @derivedFrom(field: "from")
    events: [Event!]! @derivedFrom(field: "to")
  }
  interface Event { id: ID!  to: Wallet! }
  type Gift implements Event @entity(immutable: true) { id: ID!  from: Wallet!  to: Wallet!  wei: BigInt! }`;

test("bytes equal themselves in any case, integers have any length, and derived fields read their source", () =>
  withEngine(SCHEMA, {}, async (api) => {
    const wei = String(2n ** 255n);
    await api.data(
      `mutation { createWallet(inputs: [{ id: "0xAB", label: "cold store" }, { id: "0x" }]) { id } }`,
    );
    await api.data(
      `mutation ($to: Bytes!, $wei: BigInt!) { createGift(input: { id: "g", from: { connect: "0xab" }, to: { connect: $to }, wei: $wei }) { id } }`,
      { to: "0x", wei },
    );
    await api.is(
      `{ readWallet(search: "cold") { id last { id } sent { wei } again { id } events { id } } }`,
      [{ id: "0xab", last: null, sent: [{ wei }], again: [{ id: "g" }], events: [] }],
    );
    await api.ids(`readWallet(input: { events_count: { eq: 1 } })`, ["0x"]);
    await api.fails(`mutation { createWallet(input: { id: "0xa" }) { id } }`, "GRAPHQL_VALIDATION_FAILED");
    await api.fails(`mutation { deleteGift(input: { id: "g" }) { id } }`, "GRAPHQL_VALIDATION_FAILED");
  }));

test("fields that are not derived are one-sided", () => {
  assert.equal(relationsOf("type A @entity { id: ID!  b: B }  type B @entity { id: ID!  a: A }"), [
    "A.b -> B | many-to-one | column A.b, on delete set null",
    "B.a -> A | many-to-one | column B.a, on delete set null",
  ]);
  assert.equal(errorsOf(`type A @entity { id: ID!  parent: A  kids: [A!]! @derivedFrom(field: "parnet") }`), [
    "`A` has no field `parnet` to derive from. Did you mean `parent`?",
  ]);
});

test("a schema that also loads as a plain one keeps its 64-bit integers until the dialect is chosen", () => {
  const schema = "type A @entity { id: ID!  n: BigInt }";
  assert.equal(fieldsOf(modelOf(schema).types.get("A")), ["id: ID!", "n: BigInt"]);
  assert.match(warningsOf(schema).join(), "--dialect the-graph");
  assert.equal(fieldsOf(modelOf(`# sdlite-dialect: the-graph\n${schema}`).types.get("A")), [
    "id: ID!",
    "n: Decimal",
  ]);
  assert.match(errorsOf(`# sdlite-dialect: graph\n${schema}`)[0], "There is no dialect `graph`");
});

test("a dialect that is passed wins over a comment on the first line, also after a byte order mark", async () => {
  const source = new Source("\uFEFF# sdlite-dialect: sudograph\ntype A @entity { id: ID!  n: BigInt }");
  const { model } = await loadSchema([source], "the-graph");
  assert.equal(fieldsOf(model.types.get("A")), ["id: ID!", "n: Decimal"]);
});

test.run();
