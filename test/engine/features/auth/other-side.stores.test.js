import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const USERS = `@allow(role: "user", to: [ALL])`;
const ann = { sub: "ann" };
const write = (field) => `mutation { ${field} { id } }`;
const notes = (by, model = "", list = "") =>
  `type Person ${USERS} { id: ID!  notes: [Note!]! ${list} }  type Note ${USERS} ${model} { id: ID!  text: String  by: Person ${by} }`;
const rows = {
  Person: [{ id: "ann" }, { id: "boss" }],
  Note: [
    { id: "a", by: "ann" },
    { id: "b", by: "boss" },
  ],
};
const through = (id, part) => write(`updatePerson(input: { id: "${id}", notes: { ${part} } })`);

for (const directive of ["@readOnly", "@createdBy", "@hidden"]) {
  test(`a ${directive} to-one is not written from its other side`, () =>
    withEngine(notes(directive), { rows }, async (api) => {
      for (const part of [
        "create: {}",
        `connect: "a"`,
        "set: []",
        `connectOrCreate: { where: { id: "n" }, create: {} }`,
      ])
        assert.match(
          await api.as(ann).fails(through("boss", part), "BAD_USER_INPUT"),
          "Note.by cannot be written",
        );
      const update = through("boss", `update: { id: "b", text: "the link stays" }`);
      if (directive === "@hidden") await api.as(ann).fails(update, "NOT_FOUND");
      await (directive === "@hidden" ? api : api.as(ann)).data(update);
      if (directive === "@createdBy") await api.as(ann).data(through("ann", "create: {}"));
      if (directive === "@hidden")
        for (const read of [
          "readPerson { notes { id } }",
          "readPerson(input: { notes_count: { eq: 1 } }) { id }",
        ])
          await api.as(ann).fails(`{ ${read} }`, "GRAPHQL_VALIDATION_FAILED");
    }));
}

test("a @readOnly to-many is not written from its to-one, but for by a hook", () => {
  const hooks = { Note: { beforeCreate: (input) => ({ ...input, by: { connect: "ann" } }) } };
  return withEngine(notes("", "", "@readOnly"), { rows, hooks }, async (api) => {
    await api.as(ann).fails(write(`updateNote(input: { id: "b", by: null })`), "BAD_USER_INPUT");
    await api.as(ann).is("mutation { createNote(input: {}) { by { id } } }", [{ by: { id: "ann" } }]);
  });
});

test("@model(update: false) holds through the other side", () =>
  withEngine(notes("", "@model(update: false)"), { rows }, async (api) => {
    for (const part of [`connect: "b"`, `disconnect: "a"`])
      assert.match(await api.as(ann).fails(through("ann", part), "BAD_USER_INPUT"), "cannot be updated");
    await api.as(ann).data(through("ann", "create: {}"));
  }));

test("the rules of a to-many hold for the row joined and the row left, and say so", () => {
  const own = `@allow(role: "user", to: [READ]) @allow(role: "user", to: [WRITE], where: { id: { eq: "$auth.sub" } })`;
  return withEngine(notes("", "", own), { rows }, async (api) => {
    assert.is(
      await api.as(ann).fails(write(`createNote(input: { by: { connect: "boss" } })`), "FORBIDDEN"),
      "No rule allows you to update Person.notes. This link is a part of that field, so it needs an @allow for UPDATE there.",
    );
    await api.as(ann).fails(write(`updateNote(input: { id: "b", by: null })`), "FORBIDDEN");
    await api.as(ann).fails(through("ann", `connect: "b"`), "FORBIDDEN");
    await api.as(ann).fails(write(`createNote(input: { by: { create: { id: "new" } } })`), "FORBIDDEN");
    await api
      .as(ann)
      .fails(
        `mutation { createNote(input: { by: { connect: "new" } }) { id } createPerson(input: { id: "new" }) { id } }`,
        "FORBIDDEN",
      );
    await api.as(ann).data(write(`createNote(input: { by: { connect: "ann" } })`));
    await api.as(ann).data(write(`updateNote(input: { id: "b", text: "the link stays" })`));
  });
});

test("a guarded to-one is not read, counted or filtered from its other side", () =>
  withEngine(
    notes(`@allow(role: "user", to: [READ], where: { by: { id: { eq: "$auth.sub" } } })`),
    { rows },
    async (api) => {
      await api.as(ann).is("{ readPerson { notes { id } notes_aggregate { count } } }", [
        { notes: [{ id: "a" }], notes_aggregate: { count: 1 } },
        { notes: [], notes_aggregate: { count: 0 } },
      ]);
      await api.as(ann).ids(`readPerson(input: { notes: { id: { eq: "b" } } })`, []);
    },
  ));

test("links that are rows of a type keep the rules of its fields, and of the field at the far end", () => {
  const schema = `
    type Person ${USERS} { id: ID!  clubs: [Club!]! @relation(through: "Seat") }
    type Club ${USERS} { id: ID!  people: [Person!]! @allow(role: "user", to: [READ]) }
    type Seat ${USERS} { id: ID!  club: Club!  open: Boolean  person: Person! @allow(role: "user", to: [ALL], where: { open: { eq: true } }) }`;
  const Seat = [
    { club: "c", person: "ann", open: true },
    { club: "c", person: "boss" },
  ];
  return withEngine(
    schema,
    { rows: { Person: rows.Person, Club: [{ id: "c" }, { id: "d" }], Seat } },
    async (api) => {
      await api.as(ann).is(`{ getClub(id: "c") { people { id } } }`, { people: [{ id: "ann" }] });
      assert.match(
        await api
          .as(ann)
          .fails(write(`updatePerson(input: { id: "ann", clubs: { connect: "d" } })`), "FORBIDDEN"),
        "Club.people",
      );
    },
  );
});

test("a guarded to-many is not read by grouping or ordering from its to-one", () =>
  withEngine(
    notes("", "", `@allow(role: "user", to: [READ], where: { id: { eq: "$auth.sub" } })`),
    { rows },
    async (api) => {
      await api.as(ann).is("{ readNote(order: { by: { id: DESC } }) { id by { id } } }", [
        { id: "b", by: null },
        { id: "a", by: { id: "ann" } },
      ]);
      assert.not.match(
        JSON.stringify(await api.as(ann).data("{ groupNote(by: { by: VALUE }) { key { by { id } } } }")),
        "boss",
      );
    },
  ));

test("a link that needs UPDATE on another row says so", () => {
  const schema = `type Person ${USERS} { id: ID!  likes: [Post!]!  owns: [Post!]! @relation(name: "o") }  type Post @allow(role: "user", to: [READ]) { id: ID!  fans: [Person!]!  owner: Person @relation(name: "o") }`;
  return withEngine(schema, { rows: { Person: rows.Person, Post: [{ id: "p" }] } }, async (api) => {
    const refusal = (field) =>
      api.as(ann).fails(write(`updatePerson(input: { id: "ann", ${field}: { connect: "p" } })`), "FORBIDDEN");
    assert.match(
      await refusal("likes"),
      "needs UPDATE on the rows at both ends, unless Person.likes has an @allow of its own.",
    );
    assert.match(await refusal("owns"), "needs UPDATE on the Post, which holds it.");
  });
});

test("a clone has the defaults of what its caller could not have set", () => {
  const schema = `
    type Stamp @embedded { note: String  by: String @readOnly }
    type Claim ${USERS} { id: ID!  amount: Int  stamp: Stamp  approved: Boolean! @readOnly @default(value: false)  grade: Int @default(value: 1) @allow(role: "user", to: [READ]) @allow(role: "hr", to: [ALL]) }`;
  const Claim = [{ id: "c", amount: 5, approved: true, grade: 9, stamp: { note: "n", by: "boss" } }];
  return withEngine(schema, { rows: { Claim } }, async (api) => {
    const clone = `mutation { cloneClaim(input: { id: "c" }) { amount approved grade stamp { note by } } }`;
    const copy = { amount: 5, approved: false, grade: 1, stamp: { note: "n", by: null } };
    await api.as(ann).is(clone, [copy]);
    await api.as({ roles: ["hr"] }).is(clone, [{ ...copy, grade: 9 }]);
  });
});

test("afterRead masks revisions, and a restore runs the update hooks", () => {
  const calls = [];
  const Card = {
    afterRead: (row, { auth }) =>
      row.owner === auth.sub ? row : { ...row, number: `…${row.number.slice(-2)}` },
    beforeUpdate: (input) => (calls.push(input), { ...input, number: "5678" }),
    afterUpdate: ({ number, deletedAt }) => void calls.push([number, deletedAt]),
  };
  const schema = "type Card @history @softDelete { id: ID!  number: String  owner: ID @hidden }";
  return withEngine(
    schema,
    { hooks: { Card }, rows: { Card: [{ id: "c", number: "1234", owner: "bob" }] } },
    async (api) => {
      await api
        .as(ann)
        .data(`mutation { deleteCard(input: { id: "c" }) { id } restoreCard(input: { id: "c" }) { id } }`);
      assert.equal(calls, [{ deletedAt: null, id: "c" }, ["5678", null]]);
      const numbers = async (auth) =>
        (await api.as(auth).one(`{ getCard(id: "c") { revisions { data { number } } } }`)).revisions.map(
          ({ data }) => data.number,
        );
      assert.equal(await numbers(ann), ["…34", "…34", "…78"]);
      assert.equal(await numbers({ sub: "bob" }), ["1234", "1234", "5678"]);
    },
  );
});

test("the bulk guard refuses a filter that no row could fail", () =>
  withEngine(notes(""), { rows }, async (api) => {
    const touch = (where) => `mutation { deleteManyPerson(where: { ${where} }) { affected } }`;
    for (const where of [
      "notes_count: { gte: 0 }",
      "not: { notes_count: { lt: 0 } }",
      "or: [{ notes_count: { eq: 0 } }, { notes_count: { gt: 0 } }]",
      "or: [{ notes: {} }, { notes_none: {} }]",
      `id: { contains: "" }`,
      "id: { notIn: [] }",
    ])
      assert.match(await api.fails(touch(where), "BAD_USER_INPUT"), "true whatever the row holds");
    for (const where of [
      "notes_count: { ne: 1 }",
      "id: { in: [] }",
      `or: [{ id: { eq: "x" } }, { not: { id: { ne: "y" } } }]`,
    ])
      await api.is(touch(where), { affected: 0 });
  }));

test.run();
