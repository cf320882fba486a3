// Each case runs on SQLite and on PostgreSQL, where the two databases would differ if left to themselves.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { fittedName } from "../../../../engine/store/postgres/dialect/names.ts";
import { needPostgres, newDatabase } from "../../../support/postgres.js";

needPostgres(test);

/** `same` runs an operation on both, and gives the value of its first field, or else its error's code. */
async function onBoth(schema, rows, use) {
  const engines = [await openEngine({ schema }), await openEngine({ schema, db: await newDatabase() })];
  try {
    for (const engine of engines) await engine.load(rows);
    await use(async (operation, variables) => {
      const [sqlite, postgres] = await Promise.all(
        engines.map((engine) => engine.execute(operation, variables)),
      );
      assert.fixture(
        JSON.stringify(postgres, null, 1),
        JSON.stringify(sqlite, null, 1),
        `${operation} ${JSON.stringify(variables)}`,
      );
      return sqlite.errors?.[0].extensions.code ?? Object.values(sqlite.data)[0];
    });
  } finally {
    for (const engine of engines) await engine.close();
  }
}

const numbered = (field, values) => values.map((value, index) => ({ id: index + 1, [field]: value }));
const ids = (rows) => rows.map(({ id }) => id);

const TEXTS = [
  "a",
  "B",
  "á",
  "Z",
  "_",
  "",
  " ",
  "ß",
  "SS",
  "İ",
  "ı",
  "ΟΔΟΣ",
  "οδοσ",
  "ǅ",
  "ﬁ",
  "😀",
  "\uffff",
  "a\\",
  "%",
  '"{,}',
  "NULL",
  "\n\u0001",
];

test("text is ordered by code point, folded for all of Unicode, and matched literally", () =>
  onBoth(
    "type Word { id: Int!  text: String }",
    { Word: numbered("text", [...TEXTS, null]) },
    async (same) => {
      const ordered = await same("{ readWord(order: [{ text: ASC }], limit: 8) { text } }");
      assert.equal(
        ordered.map(({ text }) => text),
        ["", "\n\u0001", " ", '"{,}', "%", "B", "NULL", "SS"],
      );
      await same(
        "{ readWord(order: [{ text: DESC }]) { text } aggregateWord { min { text } max { text } } }",
      );
      await same("{ groupWord(by: [{ text: VALUE }]) { key { text } count } }");
      const find = "query($test: ReadStringInput) { readWord(input: { text: $test }) { id } }";
      assert.equal(ids(await same(find, { test: { eq: "ss", ignoreCase: true } })), [8, 9]);
      for (const ignoreCase of [false, true]) {
        await same(find, { test: { in: TEXTS, ignoreCase } });
        for (const operator of ["eq", "lt", "contains", "startsWith", "endsWith", "like"])
          for (const text of TEXTS) await same(find, { test: { [operator]: text, ignoreCase } });
      }
    },
  ));

test("sums and averages of floats agree to the last digit", () =>
  onBoth("type Reading { id: Int!  value: Float }", {}, async (same) => {
    async function totals(values) {
      await same("mutation { deleteManyReading(all: true) { affected } }");
      await same("mutation($inputs: [CreateReadingInput!]) { createReading(inputs: $inputs) { value } }", {
        inputs: values.map((value) => ({ value })),
      });
      return same("{ aggregateReading { sum { value } avg { value } } }");
    }
    assert.equal(await totals(Array(10).fill(0.1)), { sum: { value: 1 }, avg: { value: 0.1 } });
    assert.equal(await totals([null]), { sum: { value: 0 }, avg: { value: null } });
    for (const values of [[0.1, 0.2], [5e-324], [1.7976931348623157e308], [1e21, 1, -1e21], [1e-30]])
      await totals(values);

    const amount = fc
      .tuple(fc.integer(), fc.integer({ min: 0, max: 8 }))
      .map(([digits, places]) => digits / 10 ** places);
    for (const values of fc.sample(fc.array(amount, { minLength: 1, maxLength: 40, size: "max" }), {
      seed: 11,
      numRuns: 40,
    }))
      await totals(values);
  }));

test("decimals and big integers keep their digits, and their totals are exact", () => {
  const prices = [
    "1.50",
    "-0.001",
    "10",
    "9",
    "0.33333333333333333333",
    "123456789012345678901234567890.1",
    null,
  ];
  const Item = prices.map((price, index) => ({
    id: index + 1,
    price,
    big: "9223372036854775807",
    small: 2e9,
  }));
  return onBoth("type Item { id: Int!  price: Decimal  big: BigInt  small: Int }", { Item }, async (same) => {
    assert.equal(
      ids(await same("{ readItem(order: [{ price: ASC }]) { id price big } }")),
      [2, 5, 1, 4, 3, 6, 7],
    );
    for (const limit of [0, 1, 2, 3, 4, 5, 7])
      await same(
        `{ aggregateItem(limit: ${limit}) { count sum { price big small } avg { price big small } min { price } max { big } } }`,
      );
    assert.equal(ids(await same('{ readItem(input: { price: { in: ["1.5", "10.0"] } }) { id } }')), [1, 3]);
  });
});

test("dates keep their spelling from year 0 to year 9999, in embedded objects too, and are grouped in UTC", () => {
  const instants = [
    "0000-02-29T01:02:03.004Z",
    "0001-01-08T00:00:00.000Z",
    "1582-10-10T23:59:59.999Z",
    "2024-12-29T23:30:00.000Z",
    "9999-12-31T23:59:59.999Z",
  ];
  const Event = instants.map((at, index) => ({
    id: index + 1,
    at,
    day: at.slice(0, 10),
    time: at.slice(11, 23),
    span: { from: at },
    all: [at],
  }));
  const schema = `
    type Event { id: Int!  at: DateTime  day: LocalDate  time: Time  span: Span  all: [DateTime!] }
    type Span @embedded { from: DateTime }`;
  return onBoth(schema, { Event }, async (same) => {
    const rows = await same("{ readEvent(order: [{ span: { from: ASC } }]) { at day time span { from } } }");
    assert.equal(
      rows.map(({ at }) => at),
      instants,
    );
    for (const period of ["VALUE", "YEAR", "QUARTER", "MONTH", "WEEK", "DAY", "HOUR"])
      await same(
        `{ groupEvent(by: [{ at: ${period} }, { day: ${period} }], input: { id: { lt: 5 } }) { key { at day } count } }`,
      );
    for (const at of instants)
      await same(
        `{ readEvent(input: { at: { lte: "${at}" }, all: { has: "${at}" } }) { id } pageEvent(order: [{ at: DESC }], first: 5) { edges { cursor } } }`,
      );
  });
});

test("JSON keeps the order of its keys and any text, and paths find the same values", () => {
  const values = [
    { z: 1, a: { "-1": "x", 0: "y" } },
    { a: ["p", "x"] },
    1,
    "a\u0000b",
    { a: "\ud800" },
    "\\ufdd0 \\u0000",
    { a: null },
    { a: "B" },
    { a: 2.5 },
    { a: true },
    null,
  ];
  return onBoth("type Doc { id: Int!  body: JSON }", { Doc: numbered("body", values) }, async (same) => {
    assert.equal(
      (await same("{ readDoc { body } }")).map(({ body }) => body),
      values,
    );
    for (const path of [[], ["a"], ["a", "0"], ["a", "-1"], ["a", "01"]])
      for (const operator of ["eq", "ne", "gte", "lt"])
        for (const value of ["x", "a\u0000b", 1, true, ["p", "x"], { 0: "y", "-1": "x" }])
          await same("query($test: ReadJSONInput) { readDoc(input: { body: $test }) { id } }", {
            test: { path, [operator]: value },
          });
  });
});

test("search cuts words and drops accents as SQLite does", () => {
  const texts = [
    "Crème brûlée",
    "ann@example.com",
    "v1.5-beta_2",
    "ΟΔΟΣ άλφα",
    "Йод и иод",
    "東京 タワー がん",
    "e\u0301cole",
    "x".repeat(3000),
    "it's a & b",
    "Tiếng Việt",
    "",
    null,
  ];
  return onBoth(
    "type Note { id: Int!  text: String @search }",
    { Note: numbered("text", texts) },
    async (same) => {
      const find = "query($words: String) { readNote(search: $words, order: [{ id: ASC }]) { id } }";
      assert.equal(ids(await same(find, { words: "BRUL creme" })), [1]);
      for (const words of [
        "example",
        "com ann",
        "5 bet",
        "2",
        "οδος",
        "άλ",
        "αλφα",
        "йод",
        "東",
        "かん",
        "がん",
        "ÉCOLE",
        "xxx",
        "x".repeat(3000),
        "s & !a",
        "viet",
        ":*",
        "rème",
      ])
        await same(find, { words });
    },
  );
});

test("the best match of a search comes first", () => {
  const texts = ["a long text with one fox in it somewhere", "fox fox", "no match", "the fox"];
  return onBoth(
    "type Note { id: Int!  text: String @search }",
    { Note: numbered("text", texts) },
    async (same) => {
      assert.equal(ids(await same('{ readNote(search: "fox") { id } }')), [2, 4, 1]);
    },
  );
});

test("names past 63 bytes, and names that PostgreSQL keeps for itself, work like any others", () => {
  const long = "a".repeat(70);
  const schema = `
    type T${long}1 { id: Int!  ${long}1: Int @unique  ${long}2: Int  others: [T${long}2!]! }
    type T${long}2 { id: Int!  xmin: Int  ctid: String }
    type pg_class { id: Int! }
    type text { id: Int!  date: LocalDate }`;
  const rows = {
    [`T${long}1`]: [{ id: 1, [`${long}1`]: 1, [`${long}2`]: 2, others: [1] }],
    [`T${long}2`]: [{ id: 1, xmin: 5, ctid: "c" }],
  };
  return onBoth(schema, rows, async (same) => {
    assert.equal(await same(`{ readT${long}1(limit: 1) { a: ${long}1 b: ${long}2 others { xmin ctid } } }`), [
      { a: 1, b: 2, others: [{ xmin: 5, ctid: "c" }] },
    ]);
    await same(`{ aggregateT${long}1 { sum { ${long}1 ${long}2 } } }`);
    assert.is(await same(`mutation { createT${long}1(input: { ${long}1: 1 }) { id } }`), "UNIQUE_VIOLATION");
    await same(
      'mutation { createpg_class(input: {}) { id } createtext(input: { date: "2024-01-01" }) { date } }',
    );
  });
});

test("a shortened name is spelled the same for good", () => {
  assert.equal(["name", "xmin", "é".repeat(32)].map(fittedName), [
    "name",
    "xmin_b90b4d21",
    `${"é".repeat(27)}_2214fa45`,
  ]);
});

test("a generated key follows the highest that was ever stored, and a failed write uses none up", () =>
  onBoth(
    "type Ticket { id: Int!  code: String @unique }",
    { Ticket: [{ id: 7, code: "a" }] },
    async (same) => {
      const create = (input) => same(`mutation { createTicket(input: ${input}) { id } }`);
      assert.equal(await create("{}"), [{ id: 8 }]);
      assert.is(await create('{ code: "a" }'), "UNIQUE_VIOLATION");
      assert.equal(await create("{}"), [{ id: 9 }]);
      await create("{ id: 50 }");
      await same("mutation { deleteManyTicket(all: true) { affected } }");
      assert.equal(await create("{}"), [{ id: 51 }]);
    },
  ));

test("sql: expressions may name fields in mixed case, and computed fields may read each other", () => {
  const schema = `type Line @check(name: "cheap", sql: "unitPrice < 100 or label = 'unitPrice' -- or free") {
    id: Int!  unitPrice: Int!  label: String
    twice: Int @computed(sql: "withTax * 2")  withTax: Int @computed(sql: "unitPrice + 1") }`;
  return onBoth(schema, {}, async (same) => {
    assert.equal(await same("mutation { createLine(input: { unitPrice: 4 }) { twice } }"), [{ twice: 10 }]);
    assert.is(
      await same('mutation { createLine(input: { unitPrice: 100, label: "" }) { id } }'),
      "CONSTRAINT_VIOLATION",
    );
    await same('mutation { createLine(input: { unitPrice: 100, label: "unitPrice" }) { id } }');
  });
});

test.run();
