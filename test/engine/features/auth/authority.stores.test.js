import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const [ann, bob, vic] = ["ann", "bob", "vic"].map((sub) => ({ sub }));
const OWNED = `members: { user: { eq: "$auth.sub" }, role: { eq: OWNER } }`;
const teams = (member = "") => `
  enum Role { OWNER VIEWER }
  type Org @allow(role: "user", to: [READ, CREATE]) @allow(role: "user", to: [ALL], where: { ${OWNED} }) { id: ID!  members: [Member!]!  docs: [Doc!]! }
  type Member ${member} @allow(role: "user", to: [ALL], where: { org: { ${OWNED} } }) { id: ID!  org: Org!  user: ID!  role: Role! }
  type Doc @allow(role: "user", to: [ALL], where: { org: { ${OWNED} } }) { id: ID!  org: Org! }`;
const rows = {
  Org: [{ id: "B" }],
  Member: [
    { id: "m1", org: "B", user: "bob", role: "OWNER" },
    { id: "m2", org: "B", user: "vic", role: "VIEWER" },
  ],
  Doc: [{ id: "plans", org: "B" }],
};
const write = (...fields) =>
  `mutation { ${fields.map((field, index) => `f${index}: ${field} { id }`).join(" ")} }`;
const join = (org, user) =>
  `createMember(input: { org: { connect: "${org}" }, user: "${user}", role: OWNER })`;
const found = `createOrg(input: { id: "A", members: { create: { id: "own", user: "ann", role: OWNER } } })`;

test("a membership authorises neither its own creation nor its own move", () =>
  withEngine(teams(), { rows }, async (api) => {
    await api.as(ann).fails(write(join("B", "ann")), "FORBIDDEN");
    await api
      .as(ann)
      .fails(write(found, `updateMember(input: { id: "own", org: { connect: "B" } })`), "FORBIDDEN");
    await api.as(bob).data(write(join("B", "ann"), `updateMember(input: { id: "m2", role: OWNER })`));
    await api.as(ann).ids("readDoc", ["plans"]);
  }));

test("a rule that finds the membership through a @matches field gives no more", () => {
  const schema = `
    enum Role { OWNER VIEWER }
    type Org @allow(role: "user", to: [READ]) { id: ID!  members: [Member!]!  mine: Boolean! @matches(where: { ${OWNED} }) }
    type Member @allow(role: "user", to: [ALL], where: { org: { mine: { eq: true } } }) { id: ID!  org: Org!  user: ID!  role: Role! }
    type Note @allow(role: "user", to: [ALL], where: { mine: { eq: true } }) { id: ID!  by: ID!  mine: Boolean! @matches(where: { by: { eq: "$auth.sub" } }) }`;
  const Member = [...rows.Member, { id: "own", org: "A", user: "ann", role: "OWNER" }];
  const all = { Org: [{ id: "A" }, { id: "B" }], Member, Note: [{ id: "n", by: "ann" }] };
  return withEngine(schema, { rows: all }, async (api) => {
    await api.as(ann).fails(write(`updateNote(input: { id: "n", by: "bob" })`), "FORBIDDEN");
    await api.as(ann).fails(write(`updateMember(input: { id: "own", org: { connect: "B" } })`), "FORBIDDEN");
    await api.as(ann).fails(write(join("B", "ann")), "FORBIDDEN");
    await api.as(bob).data(write(join("B", "ann"), `updateMember(input: { id: "m2", role: OWNER })`));
    await api.as(ann).data(write(`deleteMember(input: { id: "m1" })`));
  });
});

test("the links of a row that the root field has deleted are still seen", () => {
  const open = `@allow(role: "user", to: [ALL])`;
  const schema = `
    type Org ${open} { id: ID!  locks: [Lock!]!  docs: [Doc!]! }
    type Lock ${open} { id: ID!  orgs: [Org!]! }
    type Doc @allow(role: "user", to: [ALL], where: { org: { locks_none: {} } }) { id: ID!  org: Org! }`;
  return withEngine(
    schema,
    { rows: { Lock: [{ id: "l" }], Org: [{ id: "B", locks: ["l"] }] } },
    async (api) => {
      const [unlock, add] = [`{ id: "B", locks: { delete: "l" } }`, `{ id: "B", docs: { create: {} } }`];
      await api.as(ann).fails(write(`updateOrg(inputs: [${unlock}, ${add}])`), "FORBIDDEN");
      await api.as(ann).data(write(`updateOrg(input: ${unlock})`, `updateOrg(input: ${add})`));
    },
  );
});

test("nobody promotes themselves, and an owner still changes their own row", () => {
  const own = `@allow(role: "user", to: [READ, UPDATE], where: { user: { eq: "$auth.sub" }, role: { eq: VIEWER } })`;
  return withEngine(teams(own), { rows }, async (api) => {
    await api.as(vic).fails(write(`updateMember(input: { id: "m2", role: OWNER })`), "FORBIDDEN");
    await api
      .as(bob)
      .is(`mutation { updateManyMember(all: true, set: { role: OWNER }) { affected } }`, { affected: 2 });
  });
});

test("an organisation is created with its first owner, and used later in the operation", () =>
  withEngine(teams(), { rows }, async (api) => {
    await api
      .as(ann)
      .data(write(found, join("A", "cy"), `createDoc(input: { id: "new", org: { connect: "A" } })`));
    await api.as({ sub: "cy" }).ids("readDoc", ["new"]);
  }));

test("to a hook's operation, its parent's new rows are new and old rows are old", () => {
  const adding = (org) => async (row, ctx) => {
    const { errors } = await ctx.execute(write(join(org ?? row.id, "ann")));
    if (errors) throw new Error(errors[0].extensions.code);
  };
  const create = write(`createOrg(input: { id: "A" })`);
  return withEngine(teams(), { rows, hooks: { Org: { afterCreate: adding() } } }, (api) =>
    api.as(ann).data(create),
  ).then(() =>
    withEngine(teams(), { rows, hooks: { Org: { afterCreate: adding("B") } } }, async (api) =>
      assert.is(await api.as(ann).fails(create, "HOOK_FAILED"), "FORBIDDEN"),
    ),
  );
});

test("former values of every kind, counts and links are seen as they were", () => {
  const values = `at: { lt: "2021-01-01T00:00:00Z" }, big: { eq: "9007199254740993" }, price: { eq: "1.5" }, open: { eq: true }, tags: { hasSome: ["a"] }, place: { city: { eq: "x" } }`;
  const schema = `
    type Place @embedded { city: String }
    type Gate @allow(role: "user", to: [ALL]) { id: Int!  at: DateTime  big: BigInt  price: Decimal  open: Boolean  tags: [String!]  place: Place  guests: [Guest!]!  passes: [Pass!]! }
    type Guest @allow(role: "user", to: [ALL]) { id: ID!  gates: [Gate!]! }
    type Pass @allow(role: "user", to: [READ]) @allow(role: "user", to: [CREATE], where: { gate: { ${values}, guests: { id: { eq: "$auth.sub" } }, guests_count: { lte: 1 } } }) { id: ID!  gate: Gate! }`;
  const good = {
    at: "2020-01-01T00:00:00Z",
    big: "9007199254740993",
    price: "1.50",
    open: true,
    tags: ["a"],
    place: { city: "x" },
    guests: ["ann"],
  };
  const Gate = [
    good,
    { ...good, open: false },
    { ...good, guests: [] },
    { ...good, guests: ["ann", "bob"] },
  ].map((gate, id) => ({ id, ...gate }));
  return withEngine(schema, { rows: { Guest: [{ id: "ann" }, { id: "bob" }], Gate } }, async (api) => {
    const pass = (id, change) => write(`updateGate(input: { id: ${id}, ${change}, passes: { create: {} } })`);
    await api.as(ann).data(pass(0, `tags: ["a", "b"], guests: { disconnect: "ann", connect: "ann" }`));
    for (const [id, change] of [
      [1, "open: true"],
      [2, `guests: { connect: "ann" }`],
      [3, `guests: { disconnect: "bob" }`],
    ]) {
      await api.as(ann).fails(pass(id, change), "FORBIDDEN");
      await api
        .as(ann)
        .data(
          write(`updateGate(input: { id: ${id}, ${change} })`).replace(
            /}$/,
            `createPass(input: { gate: { connect: ${id} } }) { id } }`,
          ),
        );
    }
  });
});

test("a deep path goes through new rows as they are, and through old ones as they were", () => {
  const mine = `{ shares: { user: { eq: "$auth.sub" } } }`;
  const schema = `
    type Folder @allow(role: "user", to: [ALL]) { id: ID!  parent: Folder @relation(name: "tree")  children: [Folder!]! @relation(name: "tree")  shares: [Share!]!  notes: [Note!]! }
    type Share @allow(role: "user", to: [ALL], where: { folder: { parent_deep: ${mine} } }) { id: ID!  user: ID!  folder: Folder! }
    type Note @allow(role: "user", to: [ALL], where: { folder: { parent_deep: ${mine} } }) { id: ID!  folder: Folder! }`;
  const Folder = [
    { id: "top" },
    { id: "mid", parent: "top" },
    { id: "low", parent: "mid" },
    { id: "loose" },
    { id: "under", parent: "loose" },
  ];
  return withEngine(
    schema,
    { rows: { Folder, Share: [{ id: "s", user: "ann", folder: "top" }] } },
    async (api) => {
      const chain = `children: { create: { children: { create: { children: { create: { notes: { create: {} } } } } } } }`;
      await api
        .as(ann)
        .data(write(`updateFolder(input: { id: "low", parent: { connect: "top" }, ${chain} })`));
      await api.as(bob).fails(write(`updateFolder(input: { id: "low", ${chain} })`), "FORBIDDEN");
      const moved = `updateFolder(input: { id: "loose", parent: { connect: "top" }, children: { update: { id: "under", notes: { create: {} } } } })`;
      await api.as(ann).fails(write(moved), "FORBIDDEN");
      await api
        .as(ann)
        .fails(
          write(`updateFolder(input: { id: "loose", parent: { connect: "top" }, ${chain} })`),
          "FORBIDDEN",
        );
    },
  );
});

test("a soft delete never gives more access", () => {
  const reading = (name, where) =>
    `type ${name} @allow(role: "user", to: [READ], where: { ${where} }) { id: ID!  folder: Folder }`;
  const schema = `
    type Folder @softDelete { id: ID!  private: Boolean!  locks: [Lock!]! }
    type Lock @softDelete { id: ID!  user: ID  folder: Folder }
    ${reading("Sheet", "not: { folder: { private: { eq: true } } }")} ${reading("Loose", "folder: null")}
    ${reading("Unlocked", "folder: { locks_count: { eq: 0 } }")} ${reading("Mine", `folder: { locks_every: { user: { eq: "$auth.sub" } } }`)}
    ${reading("Held", `folder: { locks: { user: { eq: "bob" } } }`)}
    ${reading("Lifted", "folder: { locks_none: { deletedAt: { isNull: true } } }")}`;
  const types = ["Sheet", "Loose", "Unlocked", "Mine", "Held", "Lifted"];
  const data = {
    Folder: [{ id: "f", private: true }],
    Lock: [{ id: "l", user: "bob", folder: "f" }],
    ...Object.fromEntries(types.map((type) => [type, [{ id: type, folder: "f" }]])),
  };
  return withEngine(schema, { rows: data }, async (api) => {
    const seen = async () =>
      Object.values(await api.as(ann).data(`{ ${types.map((type) => `read${type} { id }`).join(" ")} }`))
        .flat()
        .map(({ id }) => id);
    assert.equal(await seen(), ["Held"]);
    await api.data(write(`deleteLock(input: { id: "l" })`));
    assert.equal(await seen(), ["Lifted"]);
    await api.data(write(`deleteFolder(input: { id: "f" })`));
    assert.equal(await seen(), []);
  });
});

test("a row in the bin is judged through its parents in the bin, but not through a deleted membership", () => {
  const member = `members: { user: { eq: "$auth.sub" } }`;
  const schema = `
    type Project @softDelete @allow(role: "user", to: [ALL], where: { ${member} }) { id: ID!  members: [Member!]!  tasks: [Task!]! }
    type Member @softDelete { id: ID!  user: ID!  project: Project }
    type Task @softDelete @allow(role: "user", to: [ALL], where: { project: { ${member} } }) { id: ID!  project: Project }`;
  const Member = ["ann", "bob"].map((user) => ({ id: user, user, project: "p" }));
  return withEngine(
    schema,
    {
      rows: { Project: [{ id: "p" }], Member, Task: ["t", "u", "live"].map((id) => ({ id, project: "p" })) },
    },
    async (api) => {
      await api.data(
        write(
          `deleteTask(inputs: [{ id: "t" }, { id: "u" }])`,
          `deleteMember(input: { id: "bob" })`,
          `deleteProject(input: { id: "p" })`,
        ),
      );
      await api.as(ann).ids("readTask(deleted: INCLUDE)", ["t", "u"]);
      await api.as(bob).ids("readTask(deleted: INCLUDE)", []);
      await api.as(ann).is(write(`deleteTask(input: { id: "u" }, force: true)`), [{ id: "u" }]);
      await api.as(bob).fails(write(`restoreProject(input: { id: "p" })`), "NOT_FOUND");
    },
  );
});

test("a rule may ask who wrote a row's revisions, and the write's own revision does not count", () => {
  const schema = `type Doc @history @allow(role: "user", to: [READ, CREATE])
    @allow(role: "user", to: [UPDATE, DELETE], where: { revisions: { by: { eq: "$auth.sub" } } }) { id: ID!  text: String }`;
  const update = `updateDoc(input: { id: "d", text: "new" })`;
  return withEngine(schema, {}, async (api) => {
    await api.as(ann).data(write(`createDoc(input: { id: "d" })`));
    await api.as(bob).fails(write(update), "FORBIDDEN");
    await api.as(ann).data(write(update, `deleteDoc(input: { id: "d" })`));
    await api.as(ann).ids("readDoc", []);
  });
});

test("a rule that ignores case finds a row as it was, though its index has moved on", () => {
  const mine = `{ email: { eq: "$auth.email", ignoreCase: true } }`;
  const schema = `
    type Org @allow(role: "user", to: [READ]) @allow(role: "user", to: [UPDATE], where: { members: ${mine} }) { id: ID!  members: [Member!]! }
    type Member @allow(role: "user", to: [ALL]) { id: ID!  org: Org!  email: String! @index }`;
  const all = { Org: [{ id: "A" }], Member: [{ id: "m", org: "A", email: "Ann@x" }] };
  return withEngine(schema, { rows: all }, async (api) => {
    await api
      .as({ email: "ann@x" })
      .data(write(`updateOrg(input: { id: "A", members: { update: { id: "m", email: "ANN@x" } } })`));
    await api.is("{ readMember { email } }", [{ email: "ANN@x" }]);
  });
});

test("a row that can be soft-deleted moves and connects another, while its rule's path changes", () => {
  const schema = `
    type Org @allow(role: "user", to: [ALL]) { id: ID!  members: [Member!]! }
    type Member @allow(role: "user", to: [ALL]) { id: ID!  org: Org!  user: ID! }
    type Doc @softDelete @allow(role: "user", to: [ALL], where: { org: { members: { user: { eq: "$auth.sub" } } } }) {
      id: ID!  org: Org!  parent: Doc  children: [Doc!]!
    }`;
  const all = {
    Org: [{ id: "A" }, { id: "B" }, { id: "C" }],
    Member: ["A", "B"].map((org) => ({ id: org, org, user: "ann" })),
    Doc: [
      { id: "moved", org: "A" },
      { id: "own", org: "A" },
      { id: "secret", org: "C" },
    ],
  };
  const move = (child) => `mutation { updateDoc(input: {
    id: "moved", org: { connect: "B", update: { members: { create: { user: "bob" } } } }, children: { connect: "${child}" }
  }) { children { id } } }`;
  return withEngine(schema, { rows: all }, async (api) => {
    await api.as(ann).fails(move("secret"), "NOT_FOUND");
    await api.as(ann).is(move("own"), [{ children: [{ id: "own" }] }]);
  });
});

test.run();
