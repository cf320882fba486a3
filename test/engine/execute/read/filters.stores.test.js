import { test } from "uvu";
import * as assert from "uvu/assert";
import { onBlog } from "../../../support/blog.js";
import { withEngine } from "../../../support/engine.js";

test(
  "a null fails every operator but ne, notIn and the tests for null",
  onBlog(async (api) => {
    await api.ids(`readNote(input: { rank: { lt: 9 } })`, ["n1", "n2", "n3"]);
    await api.ids(`readNote(input: { not: { rank: { lt: 9 } } })`, ["n4"]);
    await api.ids(`readNote(input: { rank: { ne: 1 } })`, ["n1", "n4"]);
    await api.ids(`readNote(input: { rank: { notIn: [1, 3] } })`, ["n4"]);
    await api.ids(`readNote(input: { rank: { eq: null } })`, ["n4"]);
    await api.ids(`readNote(input: { rank: { ne: null } })`, ["n1", "n2", "n3"]);
  }),
);

test(
  "a to-one filter needs a row, and its negation does not",
  onBlog(async (api) => {
    await api.ids(`readNote(input: { writer: { name: { ne: "ada" } } })`, ["n3"]);
    await api.ids(`readNote(input: { not: { writer: { name: { ne: "ada" } } } })`, ["n1", "n2", "n4"]);
    await api.ids(`readNote(input: { writer: null })`, ["n4"]);
    await api.is(`{ getNote(id: "n1") { writer(input: { name: { eq: "cy" } }) { id } } }`, { writer: null });
  }),
);

test(
  "any other null in a filter is refused, with the entry that holds it",
  onBlog(async (api) => {
    assert.is(
      await api.fails(`{ readNote(input: { rank: { in: null } }) { id } }`, "BAD_USER_INPUT"),
      "The filter on Note.rank gives null for `in`. Only `eq` and `ne` take null; leave `in` out instead.",
    );
    for (const entry of ["rank", "labels", "labels_every", "writer_isNull", "and", "not"]) {
      await api.fails(`{ readNote(input: { ${entry}: null }) { id } }`, "BAD_USER_INPUT");
    }
    await api.fails(`{ readNote(input: { rank: { between: [1] } }) { id } }`, "BAD_USER_INPUT");
    await api.ids(`readLabel(input: null)`, ["l1", "l2"]);
  }),
);

test(
  "text operators are literal, and ignoreCase folds all of Unicode",
  onBlog(async (api) => {
    await api.ids(`readNote(input: { title: { startsWith: "5_" } })`, ["n1"]);
    await api.ids(`readNote(input: { title: { like: "5_0" } })`, ["n1", "n2"]);
    await api.ids(`readNote(input: { title: { like: "%\\\\%" } })`, ["n3"]);
    await api.ids(`readNote(input: { title: { like: "[5]*" } })`, []);
    await api.ids(`readNote(input: { title: { like: "LOOSE" } })`, []);
    await api.ids(`readNote(input: { title: { contains: "STRASSE", ignoreCase: true } })`, ["n3"]);
    await api.ids(
      `readNote(input: { title: { in: ["LOOSE", "'; drop table Note; --"], ignoreCase: true } })`,
      ["n4"],
    );
  }),
);

test("the levels of a self-relation are kept apart", () =>
  withEngine(
    `type Walker { id: ID!  follows: [Walker!]! }`,
    { rows: { Walker: [{ id: "a", follows: ["b"] }, { id: "b", follows: ["c"] }, { id: "c" }] } },
    (api) => api.ids(`readWalker(input: { follows: { follows: { id: { eq: "c" } } } })`, ["a"]),
  ));

test(
  "a filter may go through 100 relations, with logic at every level",
  onBlog(async (api) => {
    let input = { id: { eq: "w3" } };
    for (let round = 0; round < 50; round++)
      input = {
        notes: { title: { ne: "x" }, not: { not: { or: [{ writer: input }, { id: { eq: "none" } }] } } },
      };
    const query = `query ($input: ReadWriterInput) { readWriter(input: $input) { id } }`;
    await api.is(query, [{ id: "w3" }], { input });
    assert.is(
      await api.fails(query, "LIMIT_EXCEEDED", { input: { notes: { writer: input } } }),
      "A filter goes through more than 100 relations (--max-filter-depth).",
    );
  }),
);

test("lists of scalars are tested by their items", () =>
  withEngine(
    `type Box { id: Int!  tags: [String!]  prices: [Decimal!]  value: [Int] }`,
    {
      rows: {
        Box: [
          { id: 1, tags: ["a", "b"], prices: ["1.50"], value: [1, null] },
          { id: 2, tags: [] },
          { id: 3 },
        ],
      },
    },
    async (api) => {
      await api.ids(`readBox(input: { tags: { has: "b" } })`, [1]);
      await api.ids(`readBox(input: { tags: { hasSome: ["b", "z"] } })`, [1]);
      await api.ids(`readBox(input: { tags: { hasEvery: ["b", "z"] } })`, []);
      await api.ids(`readBox(input: { tags: { hasEvery: [] } })`, [1, 2]);
      await api.ids(`readBox(input: { tags: { isEmpty: true } })`, [2]);
      await api.ids(`readBox(input: { tags: { isEmpty: false } })`, [1]);
      await api.ids(`readBox(input: { not: { tags: { has: "a" } } })`, [2, 3]);
      await api.ids(`readBox(input: { prices: { has: "1.5" } })`, [1]);
      await api.ids(`readBox(input: { value: { has: 1 } })`, [1]);
    },
  ));

test("JSON is tested at a path, and values of different kinds are never equal", () =>
  withEngine(
    `type Box { id: Int!  meta: JSON }`,
    {
      rows: {
        Box: [
          { id: 1, meta: { size: 5, 'a."b': [7, { x: 1, y: true }] } },
          { id: 2, meta: { size: "5" } },
          { id: 3, meta: 1 },
          { id: 4 },
        ],
      },
    },
    async (api) => {
      await api.ids(`readBox(input: { meta: { path: ["size"], eq: 5 } })`, [1]);
      await api.ids(`readBox(input: { meta: { path: ["size"], gt: "4" } })`, [2]);
      await api.ids(`readBox(input: { meta: { path: ["size"], ne: 5 } })`, [2, 3, 4]);
      await api.ids(`readBox(input: { meta: { path: ["size"], isNull: true } })`, [3, 4]);
      await api.ids(`readBox(input: { meta: { path: ["a.\\"b", "1"], eq: { y: true, x: 1 } } })`, [1]);
      await api.ids(`readBox(input: { meta: { eq: 1 } })`, [3]);
      await api.ids(`readBox(input: { meta: { eq: true } })`, []);
    },
  ));

test("search takes every word as a prefix, never as syntax, and follows writes", () =>
  withEngine(
    `type Shelf { id: Int!  pages: [Page!]! }  type Page { id: Int!  title: String @search  body: String @search  shelf: Shelf }`,
    {
      rows: {
        Shelf: [{ id: 1, pages: [1, 3] }],
        Page: [
          { id: 1, title: "Tea", body: "A café with many other things on its long menu" },
          { id: 2, title: "Café", body: "café café" },
          { id: 3, title: "NOT near", body: "snake_case" },
        ],
      },
    },
    async (api) => {
      await api.ids(`readPage(search: "CAF")`, [2, 1]);
      await api.ids(`readPage(search: "cafe", order: { id: ASC })`, [1, 2]);
      await api.ids(`readPage(search: "cafe te")`, [1]);
      await api.ids(`readPage(search: "NOT \\"near\\" -(case*")`, [3]);
      await api.ids(`readPage(search: " ?! ")`, [1, 2, 3]);
      await api.is(
        `{ getShelf(id: 1) { pages(search: "cafe") { id } pages_aggregate(search: "e") { count } } }`,
        { pages: [{ id: 1 }], pages_aggregate: { count: 0 } },
      );

      const { pageInfo } = await api.one(`{ pagePage(search: "cafe", first: 1) { pageInfo { endCursor } } }`);
      await api.is(
        `query ($at: String) { pagePage(search: "cafe", after: $at) { totalCount nodes { id } } }`,
        { totalCount: 2, nodes: [{ id: 1 }] },
        { at: pageInfo.endCursor },
      );

      await api.data(
        `mutation { deletePage(input: { id: 2 }) { id } updatePage(input: { id: 3, body: "cafeteria" }) { id } }`,
      );
      await api.ids(`readPage(search: "cafe", order: { id: ASC })`, [1, 3]);
    },
  ));

test.run();
