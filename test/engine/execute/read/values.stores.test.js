import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const schema = `
  type Sample {
    id: Int!  text: String  int: Int  float: Float  flag: Boolean  at: DateTime  day: LocalDate  time: Time
    big: BigInt  exact: Decimal  json: JSON  blob: Blob  mood: Mood  moods: [Mood!]  own: Colour
  }
  enum Mood { CALM GLAD }
  scalar Colour`;

const create = (field) => `mutation ($input: CreateSampleInput) { createSample(input: $input) { ${field} } }`;

test("each value comes back as the spec spells it, and is found by itself", () =>
  withEngine(schema, {}, async (api) => {
    const cases = {
      text: ["", '\u0001\u001f"\\/\u2028😀', "01581"],
      int: [-2147483648, 0],
      float: [0.1 + 0.2, 1e21, 5e-324, -1.7976931348623157e308, 3],
      flag: [true, false],
      at: [
        ["2024-03-10 12:00+02:00", "2024-03-10T10:00:00.000Z"],
        ["2024-03-10", "2024-03-10T00:00:00.000Z"],
      ],
      day: ["2024-02-29"],
      time: ["13:45:00"],
      big: ["-9223372036854775808", [42, "42"]],
      exact: ["123456789012345678901234567890.10", [0.5, "0.5"], ["1e3", "1000"]],
      json: [1, "1", true, { b: ["\u0000", null], a: 1.5 }],
      blob: ["AAH/", ""],
      mood: ["GLAD"],
      own: [{ red: 1 }, "teal"],
    };
    for (const [field, values] of Object.entries(cases)) {
      for (const value of values) {
        const [given, returned] = Array.isArray(value) ? value : [value, value];
        await api.is(create(field), [{ [field]: returned }], { input: { [field]: given } });
        const query = `query ($input: ReadSampleInput) { readSample(input: $input) { ${field} } }`;
        await api.is(query, [{ [field]: returned }], { input: { [field]: { eq: given } } });
        if (field !== "json")
          await api.is(query, [{ [field]: returned }], { input: { [field]: { in: [given] } } });
      }
    }
    await api.is(create("moods"), [{ moods: ["GLAD", "CALM"] }], { input: { moods: ["GLAD", "CALM"] } });
  }));

test("a value that would be stored wrongly is refused", () =>
  withEngine(schema, {}, async (api) => {
    const inputs = [
      { text: "a\u0000b" },
      { text: "\ud800" },
      { at: "2023-02-30T00:00:00Z" },
      { day: "2023-02-29" },
      { time: "24:00:00" },
      { big: 2 ** 53 },
      { big: "9223372036854775808" },
      { exact: "1,5" },
      { blob: "!" },
      { int: 2 ** 31 },
    ];
    for (const input of inputs) await api.fails(create("id"), "BAD_USER_INPUT", { input });
    assert.is(
      await api.fails(`{ readSample(input: { text: { eq: "a\\u0000b" } }) { id } }`, "BAD_USER_INPUT"),
      "Sample.text: Text cannot hold U+0000. Use a Blob for binary data.",
    );
    await api.fails(`mutation { createSample(input: { day: "soon" }) { id } }`, "GRAPHQL_VALIDATION_FAILED");
    await api.ids("readSample", []);
  }));

test("sums are exact, and decimals are ordered as numbers", () =>
  withEngine(
    schema,
    {
      rows: {
        Sample: [
          { id: 1, int: 2_000_000_000, exact: "0.1", big: "9223372036854775807" },
          { id: 2, int: 2_000_000_000, exact: "0.2", big: "9223372036854775807" },
          { id: 3, exact: "10" },
          { id: 4, exact: "9" },
          { id: 5, exact: "-0.25" },
        ],
      },
    },
    async (api) => {
      await api.is(`{ aggregateSample(limit: 2) { sum { int exact big } avg { exact } } }`, {
        sum: { int: 4_000_000_000, exact: "0.3", big: "18446744073709551614" },
        avg: { exact: "0.15" },
      });
      await api.ids("readSample(order: { exact: ASC })", [5, 1, 2, 4, 3]);
      await api.is(
        `{ aggregateSample(input: { id: { lt: 0 } }) { count sum { exact } avg { exact } max { exact } } }`,
        {
          count: 0,
          sum: { exact: "0" },
          avg: { exact: null },
          max: { exact: null },
        },
      );
    },
  ));

test("a file keeps its description, and can be copied and cleared", () =>
  withEngine(`type Scan { id: Int!  page: File }`, {}, async (api) => {
    const page = { name: "a.txt", contentType: "text/plain", size: 2 };
    const fields = "page { name contentType size }";
    await api.is(
      `mutation ($page: Upload) { createScan(input: { page: $page }) { ${fields} } }`,
      [{ page }],
      { page: { name: "a.txt", contentType: "text/plain", data: "aGk=" } },
    );
    await api.is(`mutation { cloneScan(input: { id: 1 }) { ${fields} } }`, [{ page }]);
    await api.is(`mutation { updateScan(input: { id: 1, page: null }) { ${fields} } }`, [{ page: null }]);
    await api.is(`{ readScan(input: { page: { isNull: false } }) { page { url } } }`, [
      { page: { url: "/files/page/WyJTY2FuIiwyXQ==" } },
    ]);
  }));

test("JSON that is too deep to be read back is not stored", () =>
  withEngine(schema, {}, async (api) => {
    const nested = (depth) => JSON.parse("[".repeat(depth) + "]".repeat(depth));
    for (const field of ["json", "own"]) {
      await api.is(create(field), [{ [field]: nested(900) }], { input: { [field]: nested(900) } });
      const message = await api.fails(create("id"), "BAD_USER_INPUT", { input: { [field]: nested(901) } });
      assert.match(message, "more than 900 levels deep");
    }
  }));

test.run();
