import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const ALL = `@allow(role: "user", to: [ALL])`;
const OWN = `@allow(role: "user", to: [ALL], where: { id: { eq: "$auth.sub" } })`;
const PERSON = `type Person @allow(role: "user", to: [READ]) ${OWN}`;
const Person = [{ id: "ann" }, { id: "bob" }, { id: "cy" }];
const write = (field) => `mutation { ${field} { __typename } }`;

/** What ann is told of a write that names bob, who has the link, is what she is told of cy, who has not. */
async function tellsNothing(api, field, expected) {
  for (const id of ["bob", "cy"]) {
    const { errors } = await api.as({ sub: "ann" }).run(write(field.replace("WHO", `"${id}"`)));
    assert.is(errors?.[0].extensions.code, expected, `${field} for ${id}`);
  }
}

test("a write does not tell who is in another's private list", () =>
  withEngine(
    `${PERSON} { id: ID!  name: String  likes: [Post!]! ${OWN} }  type Post ${ALL} { id: ID!  fans: [Person!]! }`,
    { rows: { Person, Post: [{ id: "p", fans: ["ann", "bob"] }] } },
    async (api) => {
      const fans = (part) => `updatePost(input: { id: "p", fans: { ${part} } })`;
      await tellsNothing(api, fans(`update: { id: WHO, name: "x" }`), "NOT_FOUND");
      await tellsNothing(api, fans("delete: WHO"), "NOT_FOUND");
      await tellsNothing(api, fans("disconnect: WHO"), "FORBIDDEN");
      await tellsNothing(api, fans("connect: WHO"), "FORBIDDEN");
      await api.as({ sub: "ann" }).data(write(fans("set: []")));
      await api.is(`{ getPost(id: "p") { fans { id } } }`, { fans: [{ id: "bob" }] });
    },
  ));

test("nor does one through a link whose own row is hidden", () =>
  withEngine(
    `${PERSON} { id: ID! }  type Post ${ALL} { id: ID!  fans: [Person!]! @relation(through: "Like") }
    type Like @allow(role: "user", to: [ALL], where: { fan: { id: { eq: "$auth.sub" } } }) { id: ID!  post: Post!  fan: Person! }`,
    { rows: { Person, Post: [{ id: "p" }], Like: ["ann", "bob"].map((id) => ({ id, post: "p", fan: id })) } },
    async (api) => {
      const fans = (part) => `updatePost(input: { id: "p", fans: { ${part} } })`;
      await tellsNothing(api, fans("update: { id: WHO }"), "NOT_FOUND");
      await tellsNothing(api, fans("disconnect: WHO"), undefined);
      await api.as({ sub: "ann" }).data(write(fans("set: []")));
      await api.ids("readLike", ["bob"]);
    },
  ));

const votes = (list, by) => `
  type Person ${ALL} { id: ID!  votes: [Vote!]! ${list} }
  type Vote ${ALL} @unique(fields: ["by", "poll"]) { id: ID!  poll: Int!  by: Person ${by} }
  type Pin ${ALL} { id: ID!  vote: Vote }`;
const rows = { Person, Vote: ["ann", "bob"].map((by, id) => ({ id: `v${id}`, poll: 1, by })) };

test("a row is not found, or let off, by naming a partner whose list is private", () =>
  withEngine(votes(OWN, ""), { rows }, async (api) => {
    const get = (by) => `{ getVote(by: "${by}", poll: 1) { id } }`;
    await api.as({ sub: "ann" }).is(get("bob"), null);
    await api.as({ sub: "ann" }).is(get("ann"), { id: "v0" });
    await api.is(get("bob"), { id: "v1" });
    await tellsNothing(api, "createPin(input: { vote: { connectBy: { by: WHO, poll: 1 } } })", "NOT_FOUND");
    await tellsNothing(api, `updateVote(input: { id: "v1", by: { connect: WHO } })`, "FORBIDDEN");
    await api.as({ sub: "ann" }).data(write(`updateVote(input: { id: "v0", by: { connect: "ann" } })`));
  }));

test("a guarded to-one is not learnt by writes through its list", () =>
  withEngine(votes("", `@allow(role: "auditor", to: [ALL])`), { rows }, async (api) => {
    const through = (part) => `updatePerson(input: { id: WHO, votes: { ${part} } })`;
    await tellsNothing(api, through(`update: { id: "v1" }`), "NOT_FOUND");
    await tellsNothing(api, through(`connect: "v1"`), "FORBIDDEN");
    await tellsNothing(api, through(`disconnect: "v1"`), "FORBIDDEN");
    await tellsNothing(api, through("set: []"), "FORBIDDEN");
    await api.is(`{ getVote(id: "v1") { by { id } } }`, { by: { id: "bob" } });
  }));

test("a link that may be written but not read is still changed", () =>
  withEngine(votes("", `@allow(role: "user", to: [WRITE])`), { rows }, async (api) => {
    await api.as({ sub: "ann" }).data(write(`updatePerson(input: { id: "bob", votes: { set: [] } })`));
    await api.is(`{ getVote(id: "v1") { by { id } } }`, { by: null });
  }));

test.run();
