import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const FOLDER = `id: Int!  name: String  parent: Folder @relation(name: "tree")  children: [Folder!]! @relation(name: "tree")`;
const TREE = `type Folder { ${FOLDER} }`;

// 1 holds 3 and 5, 3 holds 2, and 2 holds 4. 6 and 7 hold each other, and 8 hangs from that loop.
const PARENTS = { 1: null, 2: 3, 3: 1, 4: 2, 5: 1, 6: 7, 7: 6, 8: 7 };
const folders = (more = () => ({})) => ({
  Folder: Object.entries(PARENTS).map(([id, parent]) => ({ id: +id, parent, name: `f${id}`, ...more(+id) })),
});

async function reaches(api, type, id, field, expected) {
  const row = await api.one(`{ get${type}(id: ${id}) { rows: ${field} { id } } }`);
  assert.equal(
    row.rows.map((each) => each.id),
    expected,
    `${field} of ${id}`,
  );
}

test("a deep field gives each row once, nearest first and then by key", () =>
  withEngine(TREE, { rows: folders() }, async (api) => {
    await reaches(api, "Folder", 1, "children_deep", [3, 5, 2, 4]);
    await reaches(api, "Folder", 4, "parent_deep", [2, 3, 1]);
    await reaches(api, "Folder", 6, "children_deep", [7, 6, 8]);
    await reaches(api, "Folder", 8, "parent_deep", [7, 6]);
    await reaches(api, "Folder", 7, "parent_deep", [6, 7]);
  }));

test("a deep field takes the arguments of a to-many, and `depth`", () =>
  withEngine(TREE, { rows: folders() }, async (api) => {
    await reaches(api, "Folder", 1, "children_deep(depth: 2)", [3, 5, 2]);
    await reaches(api, "Folder", 4, "parent_deep(depth: 2)", [2, 3]);
    await reaches(api, "Folder", 1, "children_deep(depth: 0)", []);
    await reaches(api, "Folder", 1, `children_deep(input: { name: { in: ["f4", "f5"] } })`, [5, 4]);
    await reaches(api, "Folder", 1, "children_deep(order: { name: DESC }, offset: 1, limit: 2)", [4, 3]);
    await api.fails("{ getFolder(id: 1) { children_deep(depth: -1) { id } } }", "BAD_USER_INPUT");
    await api.is(
      `{ getFolder(id: 1) {
        children_deep_aggregate(depth: 2) { count sum { id } }
        children_deep_group(by: { parent: VALUE }) { count }
      } }`,
      {
        children_deep_aggregate: { count: 3, sum: { id: 10 } },
        children_deep_group: [{ count: 2 }, { count: 1 }, { count: 1 }],
      },
    );
    await api.ids("readFolder(order: { parent_deep_aggregate: { count: DESC } }, limit: 2)", [4, 2]);
  }));

test("pages of a deep field follow on from each other", () =>
  withEngine(TREE, { rows: folders() }, async (api) => {
    const page = `query ($after: String) { getFolder(id: 1) {
      page: children_deep_page(first: 1, after: $after) { totalCount nodes { id } pageInfo { endCursor hasNextPage } }
    } }`;
    const seen = [];
    for (let after, more = true; more;) {
      const { totalCount, nodes, pageInfo } = (await api.one(page, { after })).page;
      seen.push([nodes[0].id, totalCount]);
      [after, more] = [pageInfo.endCursor, pageInfo.hasNextPage];
    }
    assert.equal(seen, [
      [3, 4],
      [5, 4],
      [2, 4],
      [4, 4],
    ]);
  }));

test("deep filters ask for some, all, none or a number of the rows reached", () =>
  withEngine(TREE, { rows: folders() }, async (api) => {
    await api.ids("readFolder(input: { parent_deep: { id: { eq: 1 } } })", [2, 3, 4, 5]);
    await api.ids("readFolder(input: { children_deep: { id: { in: [4, 8] } } })", [1, 2, 3, 6, 7]);
    await api.ids("readFolder(input: { parent_deep_every: { id: { lt: 2 } } })", [1, 3, 5]);
    await api.ids("readFolder(input: { parent_deep_none: { id: { in: [3, 6] } } })", [1, 3, 5]);
    await api.ids("readFolder(input: { children_deep_count: { gte: 3 } })", [1, 6, 7]);
    await api.ids("readFolder(input: { id: { eq: 4 }, parent_deep: { id: { eq: 1 } } })", [4]);
    await api.ids("readFolder(input: { id: { eq: 8 }, parent_deep: { id: { eq: 1 } } })", []);
    await api.fails("{ readFolder(input: { parent_deep: null }) { id } }", "BAD_USER_INPUT");
  }));

test("in a graph, a row's distance is that of the shortest path", () => {
  const NEEDS = { 1: [2, 9], 2: [3], 3: [4, 9], 4: [1, 5], 5: [], 9: [5] };
  const Task = Object.entries(NEEDS).map(([id, needs]) => ({ id: +id, needs }));
  return withEngine("type Task { id: Int!  needs: [Task!]! }", { rows: { Task } }, async (api) => {
    await reaches(api, "Task", 1, "needs_deep", [2, 9, 3, 5, 4, 1]);
    await reaches(api, "Task", 1, "needs_deep(depth: 2)", [2, 9, 3, 5]);
    await api.ids("readTask(input: { needs_deep: { id: { eq: 9 } } })", [1, 2, 3, 4]);
  });
});

test("a path may be longer than any filter can spell", () => {
  const Folder = Array.from({ length: 1200 }, (_, at) => ({ id: at + 1, parent: at || null }));
  return withEngine(TREE, { rows: { Folder } }, async (api) => {
    await reaches(api, "Folder", 1200, "parent_deep(offset: 1197)", [2, 1]);
    await reaches(api, "Folder", 1, "children_deep(offset: 1197)", [1199, 1200]);
    await api.is("{ aggregateFolder(input: { parent_deep: { id: { eq: 1 } } }) { count } }", { count: 1199 });
  });
});

test("a soft-deleted row cuts the path, unless deleted rows are asked for", () =>
  withEngine(
    `type Folder @softDelete { ${FOLDER} }`,
    { rows: folders((id) => (id === 2 ? { deletedAt: "2024-01-01T00:00:00Z" } : {})) },
    async (api) => {
      await reaches(api, "Folder", 1, "children_deep", [3, 5]);
      await reaches(api, "Folder", 1, "children_deep(deleted: INCLUDE)", [3, 5, 2, 4]);
      await reaches(api, "Folder", 1, "children_deep(deleted: ONLY)", [2]);
      await api.ids("readFolder(input: { parent_deep: { id: { eq: 1 } } })", [3, 5]);
    },
  ));

test("a row that the caller may not read cuts the path", () =>
  withEngine(
    `type Folder @allow(role: "anyone", to: [READ], where: { id: { ne: 2 } }) { ${FOLDER} }`,
    { rows: folders() },
    async (api) => {
      await reaches(api.as(null), "Folder", 1, "children_deep", [3, 5]);
      await reaches(api.as(null), "Folder", 4, "parent_deep", []);
      await api.as(null).ids("readFolder(input: { children_deep: { id: { eq: 4 } } })", []);
    },
  ));

test("a field that the caller may read on only some rows cannot be followed", () =>
  withEngine(
    `type Folder @allow(role: "anyone", to: [READ]) {
      id: Int!  parent: Folder @allow(role: "anyone", to: [READ], where: { id: { eq: 4 } })
    }`,
    {},
    async (api) => {
      await api.data("mutation { createFolder(input: { id: 4 }) { id } }");
      await api.as(null).fails("{ getFolder(id: 4) { parent_deep { id } } }", "FORBIDDEN");
      await api.as(null).fails("{ readFolder(input: { parent_deep: {} }) { id } }", "FORBIDDEN");
    },
  ));

test("sharing a folder shares what is under it", () => {
  const mine = `{ owner: { eq: "$auth.sub" } }`;
  return withEngine(
    `type Folder @allow(role: "user", to: [ALL], where: { or: [${mine}, { parent_deep: ${mine} }] }) { ${FOLDER}  owner: String }`,
    { rows: folders((id) => ({ owner: id === 3 ? "ann" : "bo" })) },
    async (api) => {
      const ann = api.as({ sub: "ann" });
      await ann.ids("readFolder", [2, 3, 4]);
      await reaches(ann, "Folder", 4, "parent_deep", [2, 3]);
      await ann.data(`mutation { updateFolder(input: { id: 4, name: "new" }) { id } }`);
      await ann.fails(`mutation { updateFolder(input: { id: 5, name: "new" }) { id } }`, "NOT_FOUND");
    },
  );
});

test("a live query follows a change at any depth", () =>
  withEngine(TREE, { rows: folders() }, async (api) => {
    const streams = await Promise.all(
      [
        "getFolder(id: 1) { children_deep_aggregate { count } }",
        "aggregateFolder(input: { parent_deep: { id: { eq: 1 } } }) { count }",
      ].map((field) => api.engine.subscribe(`subscription { ${field} }`)),
    );
    const counts = () =>
      Promise.all(
        streams.map(async (stream) => Number(/\d+/.exec(JSON.stringify((await stream.next()).value.data)))),
      );
    assert.equal(await counts(), [4, 4]);
    await api.data("mutation { updateFolder(input: { id: 7, parent: { connect: 4 } }) { id } }");
    assert.equal(await counts(), [7, 7]);
    await Promise.all(streams.map((stream) => stream.return()));
  }));

test("a key of several fields is followed whole", () =>
  withEngine(
    "type Part { kit: String! @id  no: Int! @id  within: Part }",
    {
      rows: {
        Part: [
          { kit: "a", no: 1 },
          { kit: "b", no: 1, within: { kit: "a", no: 1 } },
          { kit: "a", no: 2, within: { kit: "b", no: 1 } },
        ],
      },
    },
    async (api) => {
      await api.is(`{ getPart(kit: "a", no: 2) { within_deep { kit } } }`, {
        within_deep: [{ kit: "b" }, { kit: "a" }],
      });
      await api.is(`{ readPart(input: { within_deep: { kit: { eq: "b" } } }) { kit no } }`, [
        { kit: "a", no: 2 },
      ]);
    },
  ));

test("a field of the schema keeps its name, and so do the names made from it", () =>
  withEngine(
    "type Tag { id: Int! }  type Folder { id: Int!  parent: Folder  parent_deep: [Tag!]! }",
    { rows: { Tag: [{ id: 9 }], Folder: [{ id: 1 }, { id: 2, parent: 1, parent_deep: [9] }] } },
    (api) =>
      api.is("{ getFolder(id: 2) { parent_deep_page { nodes { id } } parent_deep_ { id } } }", {
        parent_deep_page: { nodes: [{ id: 9 }] },
        parent_deep_: [{ id: 1 }],
      }),
  ));

test.run();
