import { getIntrospectionQuery, buildClientSchema, validateSchema } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { onBlog } from "../../../support/blog.js";
import { withEngine } from "../../../support/engine.js";

const range = (length, make) => Array.from({ length }, (_, index) => make(index));

test(
  "one plan serves every value of its variables, and each shape of them gets its own",
  onBlog(async (api) => {
    const query = `query ($input: ReadNoteInput, $limit: Int = 2, $titled: Boolean! = false) { readNote(input: $input, limit: $limit) { id title @include(if: $titled) } }`;
    await api.is(query, [{ id: "n1" }], { input: { rank: { eq: 3 } } });
    await api.is(query, [{ id: "n2" }, { id: "n3" }], { input: { rank: { eq: 1 } } });
    await api.is(query, [{ id: "n4" }], { input: { rank: { eq: null } } });
    await api.is(query, [{ id: "n1", title: "5_0" }], { limit: 1, titled: true });
    await api.is(query, [{ id: "n1" }, { id: "n2" }, { id: "n3" }, { id: "n4" }], { limit: null });
    await api.fails(query, "BAD_USER_INPUT", { limit: -1, titled: true });
  }),
);

test(
  "a selection may go 50 relations deep, and no deeper",
  onBlog(async (api) => {
    let [selection, expected] = ["name", { name: "cy" }];
    for (let level = 0; level < 25; level++)
      [selection, expected] = [`notes { writer { ${selection} } }`, { notes: [{ writer: expected }] }];
    await api.is(`{ getWriter(id: "w3") { ${selection} } }`, expected);
    assert.is(
      await api.fails(`{ getNote(id: "n3") { writer { ${selection} } } }`, "LIMIT_EXCEEDED"),
      "The operation is nested more than 50 relations deep (--max-depth).",
    );
  }),
);

test(
  "wide selections and long filters stay clear of the database's own limits",
  onBlog(async (api) => {
    await api.is(
      `{ getNote(id: "n2") { ${range(3000, (index) => `f${index}: rank`).join(" ")} } }`,
      Object.fromEntries(range(3000, (index) => [`f${index}`, 1])),
    );
    const query = `query ($input: ReadNoteInput) { readNote(input: $input) { id } }`;
    await api.is(query, [{ id: "n1" }], {
      input: { or: range(2000, (index) => ({ rank: { eq: index + 2 } })) },
    });
    await api.is(query, [{ id: "n1" }], { input: { rank: { in: range(40_000, (index) => index + 2) } } });
  }),
);

test(
  "get takes all the fields of one key or unique group",
  onBlog(async (api) => {
    await api.is(`{ getWriter(email: "cy@example.com") { id } }`, { id: "w3" });
    await api.is(`{ getWriter(id: "nobody") { id } }`, null);
    assert.is(
      await api.fails(`{ getWriter(id: "w1", email: "x") { id } }`, "BAD_USER_INPUT"),
      "Name one Writer by id, or by email. You gave id and email.",
    );
    await api.fails(`{ getWriter { id } }`, "BAD_USER_INPUT");
  }),
);

test(
  "node finds a row of any type, and refuses what is no node id",
  onBlog(async (api) => {
    const query = `query ($id: ID!) { node(nodeId: $id) { __typename ... on Label { word } ... on Writer { name } } }`;
    const { label, writer } = await api.data(
      `{ label: getLabel(id: "l2") { nodeId } writer: getWriter(id: "w1") { nodeId } }`,
    );
    await api.is(query, { __typename: "Label", word: "blue" }, { id: label.nodeId });
    await api.is(query, { __typename: "Writer", name: "ada" }, { id: writer.nodeId });
    await api.data(`mutation { deleteLabel(input: { id: "l2" }) { id } }`);
    await api.is(query, null, { id: label.nodeId });
    await api.fails(query, "BAD_USER_INPUT", { id: "l2" });
  }),
);

test(
  "a cursor from another order is refused",
  onBlog(async (api) => {
    const { pageInfo } = await api.one(
      `{ pageNote(first: 1, order: { rank: ASC }) { pageInfo { endCursor } } }`,
    );
    await api.fails(
      `query ($at: String) { pageNote(after: $at, order: { rank: DESC }) { nodes { id } } }`,
      "BAD_USER_INPUT",
      { at: pageInfo.endCursor },
    );
    await api.fails(`{ readNote(order: { rank: ASC, title: ASC }) { id } }`, "BAD_USER_INPUT");
  }),
);

test(
  "groups are ordered by their keys or their totals, and filtered by their totals",
  onBlog(async (api) => {
    await api.is(
      `{ groupNote(by: [{ writer: VALUE }, { done: VALUE }], order: [{ key: { writer: { name: DESC } } }, { max: { rank: DESC } }]) { key { writer { id } done rank } } }`,
      [
        { key: { writer: null, done: false, rank: null } },
        { key: { writer: { id: "w3" }, done: null, rank: null } },
        { key: { writer: { id: "w1" }, done: true, rank: null } },
        { key: { writer: { id: "w1" }, done: false, rank: null } },
      ],
    );
    await api.is(
      `{ groupNote(by: { rank: VALUE }, having: { or: [{ sum: { rank: { gt: 2 } } }, { count: { eq: 2 } }] }) { count } }`,
      [{ count: 2 }, { count: 1 }],
    );
    await api.fails(`{ groupNote(by: []) { count } }`, "BAD_USER_INPUT");
  }),
);

test(
  "introspection works beside data, and describes a valid schema",
  onBlog(async (api) => {
    assert.equal(validateSchema(buildClientSchema(await api.data(getIntrospectionQuery()))), []);
    assert.equal(
      await api.data(
        `query ($name: String!, $id: ID) { a: __type(name: $name) { kind } getLabel(id: $id) { word } __typename }`,
        { name: "Note", id: "l1" },
      ),
      {
        a: { kind: "OBJECT" },
        getLabel: { word: "red" },
        __typename: "Query",
      },
    );
  }),
);

test("_model describes fields, defaults and constraints", () =>
  withEngine(`type Cup { id: Int!  size: Int! @default(value: 2) @constraint(max: 9) }`, {}, async (api) => {
    const { key, fields } = (await api.one("{ _model }")).types[0];
    const { name, type, required, creatable, constraint, default: fallback } = fields[1];
    assert.equal(
      { key, name, type, required, creatable, constraint, fallback },
      {
        key: ["id"],
        name: "size",
        type: "Int",
        required: true,
        creatable: true,
        constraint: { max: 9 },
        fallback: 2,
      },
    );
  }));

test(
  "a request that cannot run has errors and no data",
  onBlog(async (api) => {
    assert.equal(await api.run("{ readNote {"), {
      errors: [
        {
          message: "Syntax Error: Expected Name, found <EOF>.",
          locations: [{ line: 1, column: 13 }],
          extensions: { code: "GRAPHQL_PARSE_FAILED" },
        },
      ],
    });
    await api.fails("{ readNote { titel } }", "GRAPHQL_VALIDATION_FAILED");
    await api.fails("query a { __typename } query b { __typename }", "BAD_USER_INPUT");
    assert.is(
      await api.fails("query ($input: ReadNoteInput) { readNote(input: $input) { id } }", "BAD_USER_INPUT", {
        input: { or: [{ titel: {} }] },
      }),
      "Variable $input.or.0: ReadNoteInput has no field `titel`. Did you mean `title`?",
    );
  }),
);

test("a page with a count has no more once it reaches its far cursor, as in the Relay spec", () =>
  withEngine(`type Tick { id: Int! }`, { rows: { Tick: [1, 2, 3].map((id) => ({ id })) } }, async (api) => {
    const { cursor } = (await api.one("{ pageTick { edges { cursor } } }")).edges[1];
    const info = (paging, field, expected) =>
      api.is(`{ pageTick(${paging}: "${cursor}") { pageInfo { ${field} } } }`, {
        pageInfo: { [field]: expected },
      });
    await info("first: 1, before", "hasNextPage", false);
    await info("last: 1, after", "hasPreviousPage", false);
    await info("last: 1, before", "hasNextPage", true);
  }));

test.run();
