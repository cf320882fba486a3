import { gzipSync } from "node:zlib";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { test } from "uvu";
import * as assert from "uvu/assert";
import writeWorkbook from "write-excel-file/universal";
import { describeFiles } from "../../../../engine/features/data/describe-files.ts";
import { exportWorkbook } from "../../../../engine/features/data/export.ts";
import { importFiles } from "../../../../engine/features/data/import.ts";
import { exportText, fileOf, withRuntime } from "./runtime.js";

const SCHEMA = "type Row { id: Int!  name: String  price: Decimal  at: DateTime  done: Boolean }";
const exported = async (runtime) => JSON.parse(await exportText(runtime));

/** The rows that a file gives, without their nulls and keys, or else the error's message. */
const imported = (name, content, options = {}, schema = SCHEMA) =>
  withRuntime(schema, async (runtime) => {
    const error = await importFiles(runtime, [fileOf(name, content)], options).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error) return error.message;
    const [rows] = Object.values(await exported(runtime));
    return rows.map((row) =>
      Object.fromEntries(Object.entries(row).filter(([key, value]) => key !== "id" && value !== null)),
    );
  });

async function prices(...texts) {
  const rows = await imported("f.tsv", `name\tprice\n${texts.map((text) => `x\t${text}\n`).join("")}`);
  return typeof rows === "string" ? rows : rows.map(({ price }) => Number(price));
}

const workbook = async (...sheets) => await (await writeWorkbook(sheets).toBlob()).arrayBuffer();

test("amounts are read as banks and spreadsheets write them", async () => {
  assert.equal(
    await prices("$ (7.50)", "($7.50)", "$ -  ", "- 7.50", "-$ 7.50", "USD 1,007.50", "7.50 CHF", "US$7.5"),
    [-7.5, -7.5, 0, -7.5, -7.5, 1007.5, 7.5, 7.5],
  );
  assert.equal(
    await prices("1 007,50 Kč", "R$ 7,50", "kr. 12,-", "-7,50 руб.", "7,50- EUR", "1,5e2"),
    [1007.5, 7.5, 12, -7.5, -7.5, 150],
  );
  for (const text of ["12 kg", "3 m", "5 CR", "1 EUR 2", "$5 $"])
    assert.match(await prices(text), "Expected a number");
});

test("a price with three digits after a point is ambiguous, unless another shows the mark", async () => {
  assert.match(await prices("2.400 €", "80 €"), "This is 2.400 or 2400");
  assert.match(await imported("f.json", '[{"price":"2.400 €"}]'), "This is 2.400 or 2400");
  assert.equal(await prices("2.400 €", "80,50 €"), [2400, 80.5]);
});

test("an offset may be written after GMT or UTC, with one digit", async () => {
  assert.equal(await imported("f.csv", "at\n2024-03-10 10:00 GMT+2\n2024-03-10 10:00 UTC-3:30\n"), [
    { at: "2024-03-10T08:00:00.000Z" },
    { at: "2024-03-10T13:30:00.000Z" },
  ]);
});

test("JSON may have 0 and 1 for Booleans, and its rows in a wrapper", async () => {
  const warnings = [];
  const text =
    '{ "total": 2, "links": { "data": [] }, "data": [{ "done": 1 }, { "done": 0 }], "next": null }';
  assert.equal(await imported("f.json", text, { warn: (message) => warnings.push(message) }), [
    { done: true },
    { done: false },
  ]);
  assert.is(warnings.length, 3);
  assert.match(await imported("f.json", '[{ "done": 2 }]'), "true or false");
  assert.equal(
    await imported("f.json", '{ "data": [{ "a": 1 }] }', {}, "type Row { id: Int!  data: JSON }"),
    [{ data: [{ a: 1 }] }],
  );
});

test("gzip is unpacked, also where the file is read twice, and a file that is cut short is refused", async () => {
  const packed = gzipSync(`name;price\na;1.500\n${"b;1\n".repeat(30)}c;2,5\n`);
  assert.equal((await imported("f.csv.gz", packed))[0], { name: "a", price: "1500" });
  assert.match(await imported("f.csv.gz", packed.subarray(0, -9)), "damaged or cut short");
});

test("--skip-column and --column each name one column, by its header or its number", async () => {
  assert.equal(await imported("f.csv", "Price $,Price %\n3,4%\n", { skipColumn: ["price %"] }), [
    { price: "3" },
  ]);
  assert.equal(
    await imported("f.csv", "A title\nWho,Cost\nAnn,3\n", {
      column: [
        ["who", "name"],
        ["Cost", "price"],
      ],
    }),
    [{ name: "Ann", price: "3" }],
  );
  const byNumber = {
    column: [
      ["1", "price"],
      ["3", "name"],
    ],
    skipColumn: ["2"],
  };
  assert.equal(await imported("f.csv", "1;2;3\n4,5;x;name\n", byNumber), [
    { name: "3", price: "1" },
    { name: "name", price: "4.5" },
  ]);
  assert.match(
    await imported("f.csv", "name\nAnn\n", { column: [["Cost", "price"]] }),
    'No file has a column "Cost"',
  );
});

test("a workbook that was exported imports as the same rows, and its text stays text", async () => {
  const schema = `type Town { id: Int!  zip: String  size: Float  big: BigInt  fee: Decimal  day: LocalDate  at: DateTime  opens: Time
    live: Boolean  tags: [String!]  people: [Person!]! }  type Person { id: ID!  town: Town }`;
  const texts = ["01067", "1E5", "=1+1", "'=x", " a\r\nb\u0001 _x0041_ <&> "];
  const Town = texts.map((zip, at) => ({ id: at + 1, zip }));
  Object.assign(Town[0], {
    size: 0.1 + 0.2,
    big: "9007199254740993",
    fee: "19.99",
    day: "2024-02-29",
    at: "2024-03-10T10:00:05Z",
    opens: "08:30",
    live: false,
    tags: ["a,b"],
  });
  Object.assign(Town[1], { day: "1850-01-01", at: "2024-03-10T10:00:05.123Z", fee: "0.1234567890123456789" });
  const [rows, bytes] = await withRuntime(schema, async (runtime) => {
    await importFiles(
      runtime,
      [fileOf("f.json", JSON.stringify({ Town, Person: [{ id: "007", town: 1 }] }))],
      {},
    );
    return [await exported(runtime), await exportWorkbook(runtime, {})];
  });
  await withRuntime(schema, async (runtime) => {
    await importFiles(runtime, [fileOf("f.xlsx", bytes)], {});
    assert.equal(await exported(runtime), rows);
  });
});

test("a sheet's numbers need no decimal mark, its errors name the row, and --sheet chooses among several", async () => {
  const bytes = await workbook(
    { sheet: "Notes", data: [["Read me"]] },
    {
      sheet: "2024",
      data: [["Prices"], [], ["Name", "Price"], [7, 1.234], ["b", "2,50 €"], ["c", 0.1 + 0.2]],
    },
    { sheet: "Bad", data: [["price"], [1], ["much"]] },
  );
  assert.match(await imported("f.xlsx", bytes), "Choose one with --sheet");
  assert.equal(await imported("f.xlsx", bytes, { sheet: "2024", decimal: "comma" }), [
    { name: "7", price: "1.234" },
    { name: "b", price: "2.50" },
    { name: "c", price: "0.3" },
  ]);
  assert.match(
    await imported("f.xlsx", bytes, { sheet: "bad" }),
    'f.xlsx, sheet "Bad", line 3, column "price" has "much"',
  );
  assert.match(await imported("f.xlsx", "PK\x03\x04 and no more"), "no .xlsx workbook");
});

test("a sheet's error cells, and formulas with no result, are empty with a warning", async () => {
  const data = [
    ["Name", "Price"],
    ["a", 1],
    ["b", 2],
    ["c", 3],
    ["#N/A", 4],
  ];
  const parts = unzipSync(new Uint8Array(await workbook({ sheet: "Row", data })));
  const sheet = strFromU8(parts["xl/worksheets/sheet1.xml"])
    .replace(/<c r="B2".*?<\/c>/, '<c r="B2" t="e"><f>1/0</f><v>#DIV/0!</v></c>')
    .replace(/<c r="B3".*?<\/c>/, '<c r="B3"><f>B4*2</f><v></v></c>')
    .replace(/<c r="B4".*?<\/c>/, '<c r="B4"><f>1+2</f><v>3</v></c>');
  const warnings = [];
  const bytes = zipSync({ ...parts, "xl/worksheets/sheet1.xml": strToU8(sheet) });
  assert.equal(await imported("f.xlsx", bytes, { warn: (message) => warnings.push(message) }), [
    { name: "a" },
    { name: "b" },
    { name: "c", price: "3" },
    { name: "#N/A", price: "4" },
  ]);
  assert.equal(warnings, [
    'f.xlsx, sheet "Row", line 2, column 2 has #DIV/0!, which is read as an empty cell. Cells like it: 2.',
  ]);
});

test("a sheet's dates and times are the same in every time zone, however it keeps them", async () => {
  const parts = unzipSync(
    new Uint8Array(
      await workbook({
        sheet: "Row",
        data: [
          ["at", "opens"],
          [1, 2],
          [3, { value: new Date(0), format: "hh:mm" }],
        ],
      }),
    ),
  );
  const sheet = strFromU8(parts["xl/worksheets/sheet1.xml"])
    .replace(/<c r="A2".*?<\/c>/, '<c r="A2" t="d"><v>2024-03-10T10:00:00</v></c>')
    .replace(/<c r="B2".*?<\/c>/, '<c r="B2" t="d"><v>08:30:00</v></c>')
    .replace(/<c r="A3".*?<\/c>/, '<c r="A3" t="d"><v>2024-03-10T10:00:00+02:00</v></c>')
    .replace(/(<c r="B3".*?<v>)\d+/, "$10.75");
  const book = strFromU8(parts["xl/workbook.xml"]).replace(/<workbookPr[^>]*>/, "");
  const { TZ } = process.env;
  process.env.TZ = "Asia/Tokyo";
  try {
    for (const date1904 of ["false", "1", "true"]) {
      const bytes = zipSync({
        ...parts,
        "xl/worksheets/sheet1.xml": strToU8(sheet),
        "xl/workbook.xml": strToU8(book.replace("<sheets", `<workbookPr date1904="${date1904}"/><sheets`)),
      });
      assert.equal(await imported("f.xlsx", bytes, {}, "type Row { id: Int!  at: DateTime  opens: Time }"), [
        { at: "2024-03-10T10:00:00.000Z", opens: "08:30:00" },
        { at: "2024-03-10T08:00:00.000Z", opens: "18:00:00" },
      ]);
    }
  } finally {
    if (TZ === undefined) delete process.env.TZ;
    else process.env.TZ = TZ;
  }
});

for (const [name, content, expected] of [
  [
    "staff-list.csv",
    "Staff\nID;First name;ZIP;Pay;Born;Seen;Active;Größe (m);Город;Change $;Change %;Nothing\n" +
      "1;Ann;01067;1.200,50 €;25.03.1990;2024-03-10 10:00;yes;1,7;Омск;1;2%;\n2;NA;10115;900 €;n/a;2024-03-10;no;2;Уфа;5000000000;3%;\n",
    `type StaffList { id: Int! firstName: String zip: String pay: Decimal born: LocalDate seen: DateTime active: Boolean
      grosseM: Float @db(name: "Größe (m)") gorod: String @db(name: "Город") change: BigInt @db(name: "Change $")
      change_2: String @db(name: "Change %") nothing: String }`,
  ],
  ["frame.csv", ",id,size\n0,1.0,2.0\n1,2.0,NaN\n", "type Frame { id: Int! size: Float }"],
  ["twice.tsv", "id\tnote\n1\ta, b, c\n1\td, e\n", "type Twice { rowNumber: Int! @id id: Int note: String }"],
  [
    "feed.json",
    '{ "page": 1, "data": [{ "id": "a", "n": 1, "on": "25/03/2024", "tags": [1] }, { "id": "b", "n": 1.5, "ok": true }] }',
    "type Feed { id: ID! n: Float on: LocalDate tags: JSON ok: Boolean }",
  ],
  [
    "towns.xlsx",
    await workbook({
      sheet: "Sheet1",
      data: [
        ["Zip", "Size", "Since"],
        ["10115", 3, { value: new Date(0), format: "dd/mm/yyyy" }],
      ],
    }),
    "type Towns { id: Int! zip: String size: Int since: LocalDate }",
  ],
]) {
  test(`the schema that is printed for ${name} takes its rows`, async () => {
    const schema = await describeFiles([fileOf(name, content)], {});
    assert.is(schema.trim().replace(/\s+/g, " "), expected.replace(/\s+/g, " "));
    const rows = await imported(name, content, {}, schema);
    assert.instance(rows, Array, rows);
  });
}

async function described(name, content) {
  const warnings = [];
  const schema = await describeFiles([fileOf(name, content)], { warn: (text) => warnings.push(text) });
  return { schema: schema.trim().replace(/\s+/g, " "), warnings };
}

test("a spelling of null in JSON leaves a column its scalar, as import reads it", async () => {
  const content = JSON.stringify([
    { n: "n/a", x: 1.5, big: 2 ** 40, ok: true, land: "NA", none: "-" },
    { n: 2, x: "", big: "NULL", ok: " N/A ", land: "DE", none: "-" },
  ]);
  const { schema, warnings } = await described("row.json", content);
  assert.is(
    schema,
    "type Row { id: Int! n: Int x: Float big: BigInt ok: Boolean land: String none: String }",
  );
  assert.equal(warnings, []);
  assert.equal((await imported("row.json", content, {}, schema))[1], { n: 2, land: "DE", none: "-" });
});

test("a line of units under the header is named, with the fix", async () => {
  const { schema, warnings } = await described(
    "row.csv",
    "name,mass,area\n,kg,m2\na,1.5,3\nb,n/a,4\nc,2,5\n",
  );
  assert.is(schema, "type Row { id: Int! name: String mass: String area: String }");
  assert.is(warnings.length, 2);
  assert.is(
    warnings[0],
    'row.csv, line 2, column "mass" has "kg", so its type is String, though all its other values fit Float. ' +
      "For Float, correct or remove that value, or remove the line if it holds units.",
  );
  assert.match(warnings[1], /line 2, column "area" has "m2".* fit Int\./);
});

test("one stray value is named wherever it is, in JSON and in a workbook", async () => {
  const lines = await described("row.jsonl", '{"n":1}\n{"n":2}\n{"n":"unknown"}\n');
  assert.match(lines.warnings.join(), /line 3, field "n" has "unknown", so its type is JSON.* fit Int\./);
  const data = [
    ["name", "mass"],
    ["text", "kg"],
    ["a", 1],
    ["b", 2],
  ].map((row) => row.map((value) => ({ value })));
  const book = await described("row.xlsx", new Uint8Array(await workbook({ data })));
  assert.match(book.warnings.join(), /line 2, column "mass" has "kg".* fit Int\./);
});

test("columns of text and of codes give no warning", async () => {
  const content = "id,zip,size,note\na,10115,S,x1 y\nNA,01067,1,7\n3,80331,2,\nd,50667,XL,\n";
  assert.equal(await described("row.csv", content), {
    schema: "type Row { id: ID! zip: String size: String note: String }",
    warnings: [],
  });
});

test("a workbook keeps texts that every object has as a property, and noncharacters", async () => {
  const schema = "type Row { id: Int!  valueOf: String }";
  const rows = ["constructor", "__proto__", "toString", "a\u{1FFFE}b"].map((valueOf) => ({ valueOf }));
  const bytes = await withRuntime(schema, async (runtime) => {
    await importFiles(runtime, [fileOf("row.json", JSON.stringify(rows))], {});
    return exportWorkbook(runtime, {});
  });
  assert.is(JSON.stringify(await imported("f.xlsx", bytes, {}, schema)), JSON.stringify(rows));
});

test.run();
