import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const schema = `type Hub { id: Int!  spokes: [Spoke!]! }  type Spoke { id: Int!  hub: Hub! }`;
const rows = {
  Hub: [{ id: 1 }],
  Spoke: Array.from({ length: 200 }, (_, index) => ({ id: index + 1, hub: 1 })),
};
const fanOut = (levels, leaf) =>
  `{ readHub { ${"spokes { hub { ".repeat(levels)} ${leaf} ${"} } ".repeat(levels)} } }`;

function refuses(limits, operation, message) {
  return () =>
    withEngine(schema, { rows, ...limits }, async (api) => {
      assert.is(await api.fails(operation, "LIMIT_EXCEEDED"), message);
      await api.ids("readHub", [1]);
    });
}

const TOO_LARGE = "The response is larger than 50000 bytes (--max-response). Ask for fewer rows.";

test(
  "a response that would run to terabytes is stopped at its limit",
  refuses({ maxResponse: 50_000 }, fanOut(8, "id"), TOO_LARGE),
);

test(
  "a response a little past its limit is refused too",
  refuses({ maxResponse: 50_000 }, `{ readSpoke { ${"x".repeat(300)}: id } }`, TOO_LARGE),
);

test(
  "a query that would run for hours is stopped at its deadline",
  refuses(
    { timeout: 1500, maxResponse: 2 ** 40 },
    fanOut(3, "spokes_aggregate { sum { id } }"),
    "The operation ran for longer than 1500 ms (--timeout).",
  ),
);

test("a long filter over many rows is stopped at its deadline", () => {
  const Line = Array.from({ length: 5000 }, (_, index) => ({ id: index, text: "É".repeat(200) }));
  const or = Array.from({ length: 4000 }, (_, index) => ({
    text: { contains: `${index}`, ignoreCase: true },
  }));
  return withEngine(
    `type Line { id: Int!  text: String }`,
    { rows: { Line }, timeout: 1000 },
    async (api) => {
      await api.fails(
        `query ($input: ReadLineInput) { aggregateLine(input: $input) { count } }`,
        "LIMIT_EXCEEDED",
        { input: { or } },
      );
    },
  );
});

test("a wide selection of a long value is refused before it is built", () =>
  withEngine(
    `type Line { id: Int!  text: String }`,
    { rows: { Line: [{ id: 1, text: "x".repeat(20_000) }] }, maxResponse: 50_000 },
    async (api) => {
      const aliases = Array.from({ length: 1000 }, (_, index) => `t${index}: text`).join(" ");
      assert.is(await api.fails(`{ readLine { ${aliases} } }`, "LIMIT_EXCEEDED"), TOO_LARGE);
    },
  ));

test(
  "fields are counted with their fragments expanded",
  refuses(
    { maxFields: 1000 },
    `{ readHub { ...F0 } } fragment F40 on Hub { id } ${Array.from({ length: 40 }, (_, at) => `fragment F${at} on Hub { ...F${at + 1} spokes { hub { ...F${at + 1} } } }`).join(" ")}`,
    "The operation has more than 1000 fields, with fragments expanded (--max-fields).",
  ),
);

test(
  "a document too deep to parse is past a limit, not a fault of the engine",
  refuses(
    {},
    `{ readHub(input: ${"{ not: ".repeat(50_000)}{}${" }".repeat(50_000)}) { id } }`,
    "The operation is nested too deeply (--max-depth, --max-filter-depth).",
  ),
);

test(
  "a nested write has a limit on its depth",
  refuses(
    { maxDepth: 1 },
    `mutation { updateHub(input: { id: 1, spokes: { update: { id: 1, hub: { connect: 1 } } } }) { id } }`,
    "The operation is nested more than 1 relations deep (--max-depth).",
  ),
);

test(
  "a field that is repeated without end is refused, not compared with itself for minutes",
  refuses(
    {},
    `{ getHub(id: 1) { ${"id ".repeat(19_000)} } }`,
    "The operation repeats a field too many times to be validated. Select each field once.",
  ),
);

test.run();
