import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";
import { withStoreDatabase } from "../../../support/store-database.js";

const tree = (onType = "") => `type Folder ${onType} {
  id: Int!  parent: Folder @relation(name: "tree") @acyclic  children: [Folder!]! @relation(name: "tree")
}`;
const rows = { Folder: [{ id: 1 }, { id: 2, parent: 1 }, { id: 3, parent: 2 }] };
const write = (field) => `mutation { ${field} { __typename } }`;
const refuses = (api, field) => api.fails(write(field), "CONSTRAINT_VIOLATION");

test("a write that closes a loop is refused, from either side", () =>
  withEngine(tree(), { rows }, async (api) => {
    assert.match(
      await refuses(api, "updateFolder(input: { id: 1, parent: { connect: 3 } })"),
      "Folder.parent may not form a loop",
    );
    await refuses(api, "updateFolder(input: { id: 2, parent: { connect: 2 } })");
    await refuses(api, "updateFolder(input: { id: 3, children: { connect: 1 } })");
    await refuses(api, "createFolder(input: { id: 4, parent: { connect: 3 }, children: { connect: 1 } })");
    await refuses(
      api,
      "createFolder(inputs: [{ id: 4, parent: { connect: 5 } }, { id: 5, parent: { connect: 4 } }])",
    );
    await api.fails(
      `mutation { a: createFolder(input: { id: 4, parent: { connect: 5 } }) { id } b: createFolder(input: { id: 5, parent: { connect: 4 } }) { id } }`,
      "CONSTRAINT_VIOLATION",
    );
    await api.ids("readFolder(input: { parent_isNull: true })", [1]);
  }));

test("a tree may be turned over within one root field", () =>
  withEngine(tree(), { rows }, async (api) => {
    await api.data(
      write(
        "updateFolder(inputs: [{ id: 1, parent: { connect: 3 } }, { id: 3, parent: { disconnect: true } }])",
      ),
    );
    await api.is("{ getFolder(id: 2) { parent_deep { id } } }", { parent_deep: [{ id: 1 }, { id: 3 }] });
  }));

test("a loop through rows that the caller cannot read is refused, and not described", () =>
  withEngine(tree(`@allow(role: "user", to: [ALL], where: { id: { ne: 2 } })`), { rows }, async (api) => {
    const message = await refuses(
      api.as({ sub: "ann" }),
      "updateFolder(input: { id: 1, parent: { connect: 3 } })",
    );
    assert.not.match(message, /\d/);
  }));

test("links may meet again, but not go round", () =>
  withEngine(
    "type Task { id: Int!  needs: [Task!]! @acyclic }",
    { rows: { Task: [{ id: 1, needs: [2, 3] }, { id: 2, needs: [4] }, { id: 3 }, { id: 4 }] } },
    async (api) => {
      await api.data(write("updateTask(input: { id: 3, needs: { connect: 4 } })"));
      await refuses(api, "updateTask(input: { id: 4, needs: { connect: 1 } })");
    },
  ));

test("a link with data of its own counts while it is not in the bin", () =>
  withEngine(
    `type Task { id: Int!  needs: [Task!]! @relation(through: "Need") @acyclic }
    type Need @softDelete { id: Int!  from: Task!  to: Task! }`,
    { rows: { Task: [{ id: 1 }, { id: 2 }], Need: [{ id: 1, from: 1, to: 2 }] } },
    async (api) => {
      const back = "createNeed(input: { from: { connect: 2 }, to: { connect: 1 } })";
      await refuses(api, back);
      await api.data(write("deleteNeed(input: { id: 1 })"));
      await api.data(write(back));
      await refuses(api, "restoreNeed(input: { id: 1 })");
    },
  ));

test("a load that holds a loop is refused whole", () =>
  withEngine(tree(), {}, async (api) => {
    const error = await api.engine
      .load({ Folder: [{ id: 1 }, { id: 2, parent: 3 }, { id: 3, parent: 2 }] })
      .catch((thrown) => thrown);
    assert.is(error.code, "CONSTRAINT_VIOLATION");
    await api.ids("readFolder", []);
  }));

test("generated rows hold no loop", () =>
  withEngine(`${tree()}  type Task { id: Int!  needs: [Task!]! @acyclic }`, {}, async (api) => {
    await api.engine.seed({ count: 30 });
    assert.ok((await api.one("{ aggregateTask(input: { needs: {} }) { count } }")).count > 5);
  }));

for (const link of ["{ id: Int!  from: Task!  to: Task! }", "{ from: Task! @id  to: Task! @id }"]) {
  test(`generated links of a type hold no loop: ${link}`, () =>
    withEngine(
      `type Task { id: Int!  needs: [Task!]! @relation(through: "Need") @acyclic }  type Need ${link}`,
      {},
      async (api) => {
        await api.engine.seed({ count: 40 });
        await api.is("{ aggregateNeed { count } }", { count: 40 });
      },
    ));
}

test("a migration does not add it while the rows hold a loop", () =>
  withStoreDatabase(async (db) => {
    const schema = (onParent, onNeeds) =>
      `type Task { id: Int!  parent: Task @relation(name: "up") ${onParent}  needs: [Task!]! @relation(name: "on") ${onNeeds} }`;
    await db.fill(schema("", ""), {
      Task: [
        { id: 1, needs: [2] },
        { id: 2, parent: 1, needs: [1] },
      ],
    });
    assert.match(
      await db.refuses(schema("", "@acyclic")),
      "Task.needs forms a loop: the row 1 reaches itself.",
    );
    await db.open(schema("@acyclic", ""), (api) =>
      refuses(api, "updateTask(input: { id: 1, parent: { connect: 2 } })"),
    );
  }));

test("it goes only on a relation from a type to itself", async () => {
  const error = await withEngine(
    "type A { id: ID!  b: B @acyclic }  type B { id: ID! }",
    {},
    () => ({}),
  ).catch((thrown) => thrown);
  assert.match(error.message, "a relation from a stored type to itself");
});

test.run();
