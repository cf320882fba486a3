import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../support/engine.js";
import { modelOf, warningsOf } from "../../support/schema.js";

const HR = `{ allow: groups, groups: ["HR"] }`;
const [ANN, CLERK] = [{ sub: "ann" }, { sub: "cy", roles: ["HR"] }];

test("the rules of a key field hold for every write that sets it", () =>
  withEngine(
    `type Team @model @auth(rules: [{ allow: private }]) {
      id: ID!  founded: AWSDate
      staff: [Worker] @hasMany(references: ["teamId"])
      temps: [Worker] @hasMany(references: ["agencyId"])
      lead: Worker @hasOne(references: ["leadsId"])
    }
    type Worker @model @auth(rules: [{ allow: private }]) {
      id: ID!
      teamId: ID @auth(rules: [{ allow: private, operations: [read] }, ${HR}])
      agencyId: ID @auth(rules: [{ allow: private, operations: [read] }, ${HR}])
      leadsId: ID @auth(rules: [{ allow: private, operations: [read] }, ${HR}])
      team: Team @belongsTo(references: ["teamId"])
      leads: Team @belongsTo(references: ["leadsId"])
    }`,
    { rows: { Team: [{ id: "a" }, { id: "b" }], Worker: [{ id: "w", teamId: "a" }] } },
    async (api) => {
      await api.as(ANN).is(`mutation { cloneWorker(input: { id: "w" }) { teamId } }`, [{ teamId: null }]);
      for (const write of [
        `updateWorker(input: { id: "w", team: { connect: "b" } })`,
        `updateTeam(input: { id: "a", staff: { connect: "w" } })`,
        `updateTeam(input: { id: "a", temps: { connect: "w" } })`,
        `updateTeam(input: { id: "a", lead: { connect: "w" } })`,
        `createWorker(input: { team: { connect: "b" } })`,
        `createTeam(input: { temps: { create: {} } })`,
      ]) {
        await api.as(ANN).fails(`mutation { ${write} { id } }`, "FORBIDDEN");
        await api.as(CLERK).data(`mutation { ${write} { id } }`);
      }
    },
  ));

test("a relation's rules hold for a write to its key field, which is warned of if it shows more", async () => {
  const schema = `
    type Team @allow(role: "user", to: [ALL]) { id: ID! }
    type Worker @allow(role: "user", to: [ALL]) {
      id: ID!  teamId: ID  team: Team @relation(fields: ["teamId"]) @allow(role: "HR", to: [ALL])
    }`;
  assert.match(warningsOf(schema).join(), "`Worker.teamId` shows the same key as `Worker.team`");
  await withEngine(schema, { rows: { Team: [{ id: "a" }], Worker: [{ id: "w" }] } }, async (api) => {
    const move = `mutation { updateWorker(input: { id: "w", teamId: "a" }) { teamId } }`;
    await api.as(ANN).fails(move, "FORBIDDEN");
    await api.as(CLERK).is(move, [{ teamId: "a" }]);
  });
});

test("a connection's rules guard its reads, and leave its links to the models", () =>
  withEngine(
    `type Post @model @auth(rules: [{ allow: owner }, { allow: private, operations: [read] }]) {
      id: ID!  day: AWSDate
      notes: [Note] @hasMany @auth(rules: [{ allow: owner, operations: [read] }])
      tags: [Tag] @manyToMany(relationName: "Tagged") @auth(rules: [{ allow: private }])
    }
    type Note @model @auth(rules: [{ allow: owner }]) { id: ID!  post: Post @belongsTo }
    type Tag @model @auth(rules: [{ allow: owner }, { allow: private, operations: [read] }]) {
      id: ID!  posts: [Post] @manyToMany(relationName: "Tagged")
    }`,
    { rows: { Post: [{ id: "p", owner: "bo" }], Tag: [{ id: "t", owner: "ann" }] } },
    async (api) => {
      const ann = api.as(ANN);
      await ann.is(`mutation { createNote(input: { postNotesId: "p" }) { postNotesId } }`, [
        { postNotesId: "p" },
      ]);
      await ann.fails(`{ readPost { notes { id } } }`, "FORBIDDEN");
      await ann.fails(
        `mutation { updateTag(input: { id: "t", posts: { connect: "p" } }) { id } }`,
        "FORBIDDEN",
      );
      await ann.is(`mutation { createPost(input: { tags: { connect: "t" } }) { tags { id } } }`, [
        { tags: [{ id: "t" }] },
      ]);
    },
  ));

test("a rule deletes a row only if each guarded field repeats it", async () => {
  const schema = `type Worker @model @auth(rules: [{ allow: owner }, ${HR}]) {
    id: ID!  since: AWSDate  pay: Int @auth(rules: [${HR}, { allow: owner, operations: [read] }])
  }`;
  assert.match(warningsOf(schema).join(), "this rule deletes no `Worker`, since the `@auth` of `pay`");
  await withEngine(schema, { rows: { Worker: [{ id: "w", owner: "ann" }] } }, async (api) => {
    const remove = `mutation { deleteWorker(input: { id: "w" }) { id } }`;
    await api.as(ANN).fails(remove, "FORBIDDEN");
    await api.as(CLERK).is(remove, [{ id: "w" }]);
  });
});

test("rules inside a field that becomes JSON shut that field", () =>
  withEngine(
    `type Card { pin: String @auth(rules: [${HR}]) }
    type Cash { sum: Int }
    union Means = Card | Cash
    type Wallet @model @auth(rules: [{ allow: private }]) {
      id: ID!  since: AWSDate  means: Means  cards: [[Card]]  cash: [[Cash]]
    }`,
    { rows: { Wallet: [{ means: { pin: "1" }, cards: [[{ pin: "1" }]], cash: [[{ sum: 1 }]] }] } },
    async (api) => {
      await api.as(ANN).fails("{ readWallet { means } }", "FORBIDDEN");
      await api.as(ANN).fails("{ readWallet { cards } }", "FORBIDDEN");
      await api.as(ANN).is("{ readWallet { cash } }", [{ cash: [[{ sum: 1 }]] }]);
    },
  ));

test("a global rule holds where no model has one", () =>
  withEngine(
    `input AMPLIFY { globalAuthRule: AuthRule = { allow: private } }  type Memo @model { id: ID! }`,
    {},
    async (api) => {
      await api.as(null).fails("{ readMemo { id } }", "FORBIDDEN");
      await api.as(ANN).ids("readMemo", []);
    },
  ));

test("rows that cannot be listed cannot be written in bulk", () => {
  const bulkOf = (settings) =>
    modelOf(`type Memo @model${settings} { id: ID!  day: AWSDate }`).types.get("Memo").operations.bulk;
  assert.equal(["", `(queries: { get: "memo" })`, "(queries: null)"].map(bulkOf), [true, false, false]);
});

test.run();
