import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const IN = `members: { user: { eq: "$auth.sub" } }`;
const SCHEMA = `
  type Org @allow(role: "user", to: [READ, CREATE]) @allow(role: "user", to: [UPDATE], where: { ${IN} }) {
    id: ID!  members: [Member!]!  docs: [Doc!]!
  }
  type Member
    @allow(role: "user", to: [CREATE], where: { org: { ${IN} } })
    @allow(role: "user", to: [READ, UPDATE], where: { user: { eq: "$auth.sub" } }) {
    id: ID!  org: Org!  user: ID!  pins: [Pin!]!
  }
  type Doc @allow(role: "user", to: [ALL], where: { org: { ${IN} } }) { id: ID!  slug: String @unique  org: Org! }
  type Pin @allow(role: "user", to: [ALL]) { id: ID!  doc: Doc  member: Member }`;
const rows = {
  Org: [{ id: "A" }, { id: "B" }],
  Member: [{ id: "own", org: "A", user: "ann" }],
  Pin: [{ id: "p" }],
  Doc: [
    { id: "ours", slug: "ours", org: "A" },
    { id: "plans", slug: "plans", org: "B" },
  ],
};

/** Joins B, pins a document, and moves the membership to A before the rule for its creation is judged. */
const passThrough = (doc) => `mutation {
  updatePin(inputs: [
    { id: "p", member: { create: { org: { connect: "B" }, user: "ann" } } }
    { id: "p", doc: ${doc} }
    { id: "p", member: { update: { org: { connect: "A" } } } }
  ]) { id }
}`;

test("a membership that lasts for a part of a root field shows no row to connect", () =>
  withEngine(SCHEMA, { rows }, async (api) => {
    const ann = api.as({ sub: "ann" });
    assert.is(await ann.fails(passThrough(`{ connect: "plans" }`), "NOT_FOUND"), 'There is no Doc "plans".');
    assert.is(
      await ann.fails(passThrough(`{ connectBy: { slug: "plans" } }`), "NOT_FOUND"),
      'There is no Doc with slug "plans".',
    );
    await ann.fails(
      passThrough(`{ connectOrCreate: { where: { slug: "plans" }, create: { org: { connect: "A" } } } }`),
      "UNIQUE_VIOLATION",
    );
    await api.ids("readPin(input: { doc_isNull: false })", []);
    await ann.data(passThrough(`{ connect: "ours" }`));
  }));

test("a hidden row reads as a missing one where the membership is refused too", () =>
  withEngine(SCHEMA, { rows }, async (api) => {
    for (const id of ["plans", "none"]) {
      const input = `{ org: { connect: "B" }, user: "ann", pins: { create: { doc: { connect: "${id}" } } } }`;
      await api.as({ sub: "ann" }).fails(`mutation { createMember(input: ${input}) { id } }`, "NOT_FOUND");
    }
  }));

test("a row that was visible before moves into an organisation that the same field founds", () =>
  withEngine(SCHEMA, { rows }, (api) =>
    api
      .as({ sub: "ann" })
      .is(
        `mutation { createOrg(input: { members: { create: { user: "ann" } }, docs: { connect: "ours" } }) { docs { id } } }`,
        [{ docs: [{ id: "ours" }] }],
      ),
  ));

test.run();
