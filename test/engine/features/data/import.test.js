import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { csvLine } from "../../../../engine/features/data/export/csv-line.ts";
import { readRows } from "../../../../engine/features/data/import/read-rows.ts";
import { EngineError } from "../../../../engine/base/engine-error.ts";
import { dump, importTexts, refusalOf, withRuntime } from "./runtime.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 400);

const STORAGES = {
  name: "text",
  count: "integer",
  big: "bigint",
  area: "real",
  price: "decimal",
  day: "date",
};
const fields = [
  ...Object.entries({ ...STORAGES, seen: "datetime", opens: "time", open: "boolean", extra: "json" }).map(
    ([name, storage]) => ({ name, storage }),
  ),
  { name: "size", storage: "text", choices: ["VERY_BIG", "NONE"] },
  { name: "tags", storage: "text", list: true },
];
const subject = { name: "City", fields };
const subjects = { own: () => subject, named: () => subject, holdsRows: (name) => name === "City" };

/** The rows of a file, which arrives in chunks of the given size. */
async function read(content, options = {}, size = Infinity) {
  const bytes = Buffer.from(content);
  function* open() {
    for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
  }
  const rows = [];
  for await (const batch of readRows({ name: "f", open }, subjects, options))
    for (const { sheet, values } of batch)
      rows.push(Object.fromEntries(sheet.names.map((name, at) => [name, values[at]])));
  return rows;
}

async function column(name, texts, options, separator = ";") {
  const lines = [`name${separator}${name}`, ...texts.map((text) => `x${separator}"${text}"`)];
  return (await read(lines.join("\n"), options)).map((row) => row[name]);
}

test("a table reads the same however it was saved", async () => {
  const clean = 'name,area\nKöln €,1234.5\n"A, ""B""\nC",\n';
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const saved = [
    clean,
    `\ufeff${clean}`,
    utf16(`\ufeff${clean}`),
    utf16(clean),
    utf16(`\ufeff${clean}`).swap16(),
    Buffer.from(clean.replace("€", "\x80"), "latin1"),
    clean.replaceAll("\n", "\r\n"),
    clean.replaceAll("\n", "\r"),
    clean.trimEnd(),
    `${clean}\n  \n,,\n# the end\n\x1a`,
    `"The "big" list\nMade on,2024-01-01,by,us\n\n${clean}`,
    'sep=:\nname:area\nKöln €:1234.5\n"A, ""B""\nC":\n',
    ' NAME ;Area (km²);\n Köln € ; 1.234,5;\n;;\nNAME;Area (km²);\n "A, ""B""\nC" ;;\n',
    'name\tarea\nKöln €\t1 234,5\n"A, ""B""\nC"\t\n',
    '"name"|"area"\n"Köln €"|"1,234.50"\n"A, ""B""\nC"|""\n',
    ',name,area\n0,Köln €,1.2345e3\n1,"A, ""B""\nC",NaN\n',
    '[{"name": "Köln €", "area": 1234.5}, // one\n/* two */ {"Name": "A, \\"B\\"\\nC", "area": NaN,},]',
    '{"name": "Köln €", "area": "1234.5"}\r\n\r\n{"name": "A, \\"B\\"\\nC", "area": null}',
    '{"City": [{"name": "Köln €", "area": 1234.5}], "City": [{"name": "A, \\"B\\"\\nC", "area": null}]}',
  ];
  const rows = [
    { name: "Köln €", area: 1234.5 },
    { name: 'A, "B"\nC', area: null },
  ];
  for (const content of saved) assert.equal(await read(content), rows, String(content));
});

test("numbers are read by what their column shows", async () => {
  assert.equal(
    await column("area", ["1.234", "(2,5)", "3,5-", "−4", "€ 1.000.000", "１２"]),
    [1234, -2.5, -3.5, -4, 1e6, 12],
  );
  assert.equal(
    await column("area", ["1.234", "0.125", "1'000.5", "12,34,567"]),
    [1.234, 0.125, 1000.5, 1234567],
  );
  assert.equal(await column("area", ["1.234"], {}, ","), [1.234]);
  assert.equal(await column("area", ["1,234"], { decimal: "point" }), [1234]);
  assert.equal(await column("count", ["1,234", "7"], {}, ","), [1234, 7]);
  assert.equal(await column("count", ["12.0", "1e3", "n/a"]), [12, 1000, null]);
  assert.equal(await column("price", ["1,50", "12.345.678.901.234.567,89"]), [
    "1.50",
    "12345678901234567.89",
  ]);
  assert.equal(await read("area;price\n1.234;0,5"), [{ area: 1234, price: "0.5" }]);
  assert.equal(
    await read('{"big": 9007199254740993, "price": 0.12345678901234567891, "area": 0.30000000000000004}'),
    [{ big: "9007199254740993", price: "0.12345678901234567891", area: 0.30000000000000004 }],
  );
});

test("dates are read by what their column shows", async () => {
  assert.equal(await column("day", ["03/04/2024", "25/12/2024"]), ["2024-04-03", "2024-12-25"]);
  assert.equal(await column("day", ["3/4/2024", "12/25/2024"]), ["2024-03-04", "2024-12-25"]);
  assert.equal(await column("day", ["03/04/49", "03/04/50"], { dateOrder: "mdy", firstYear: 1950 }), [
    "2049-03-04",
    "1950-03-04",
  ]);
  const spellings = [
    "03.04.2024",
    "2024/4/3",
    "20240403",
    "3-Apr-2024",
    "Wed, April 3rd, 2024",
    "2024-04-03 00:00:00",
  ];
  assert.equal(
    await column("day", spellings),
    spellings.map(() => "2024-04-03"),
  );
  assert.equal(
    await column("seen", [
      "12/25/2024 12:05 AM",
      "Wed, 03 Apr 2024 15:00:01 +0200",
      "2024-04-03 10:00:00 UTC",
    ]),
    ["2024-12-25T00:05:00", "2024-04-03T15:00:01+02:00", "2024-04-03T10:00:00"],
  );
  assert.equal(await column("opens", ["9:05", "1 pm"]), ["09:05:00", "13:00:00"]);
});

test("a value is settled by one that comes many chunks later", async () => {
  const text = `day,area\n${'01/02/2024,"1,234"\n'.repeat(8000)}13/02/2024,"0,5"\n`;
  const rows = await read(text, {}, 4096);
  assert.equal([rows.length, rows[0]], [8001, { day: "2024-02-01", area: 1.234 }]);
});

test("booleans, enums, lists, JSON and text have their usual spellings", async () => {
  assert.equal(await column("open", ["TRUE", "no", "1", "Falsch", "y", "NULL"]), [
    true,
    false,
    true,
    false,
    true,
    null,
  ]);
  assert.equal(await column("size", ["very big", "None", "n/a"]), ["VERY_BIG", "NONE", null]);
  assert.equal(await column("tags", ["a, b", "a, b|c", '[""x""]']), [["a", "b"], ["a, b", "c"], ["x"]]);
  assert.equal(await column("extra", ['{""a"":1}', "1", "plain"]), [{ a: 1 }, 1, "plain"]);
  assert.equal(
    await read("name\n01067\nNA\n=\"007\"\n'=1+1\n'tis"),
    ["01067", "NA", "007", "=1+1", "'tis"].map((name) => ({ name })),
  );
  assert.equal(await read('name\tcount\n"Big" Apple\t1'), [{ name: '"Big" Apple', count: 1 }]);
});

test("what is ambiguous or wrong is refused with its line, its text and the fix", async () => {
  const cyrillic = Buffer.from("name\nok\n\xcc\xee\xf1\xea\xe2\xe0", "latin1");
  const cases = [
    [
      "day\n03/04/2024",
      'f, line 2, column "day" has "03/04/2024": No date in this column shows which number is the day. Use --date-order dmy or --date-order mdy.',
    ],
    [
      "day\n25/04/2024\n04/25/2024",
      `f, line 3, column "day" has "04/25/2024": Expected the day first. Write the column's dates alike, or check --date-order.`,
    ],
    [
      "day\n25-Apr-24",
      'f, line 2, column "day" has "25-Apr-24": The year has no century. Use --first-year, as in --first-year 1950 for 1950 to 2049.',
    ],
    [
      "day\n2024-01-01 10:00",
      'f, line 2, column "day" has "2024-01-01 10:00": Expected a day with no time. Remove the time, or make the field a DateTime.',
    ],
    [
      "name;area\nx;1.234",
      'f, line 2, column "area" has "1.234": This is 1.234 or 1234, and no other number tells which. Use --decimal point or --decimal comma.',
    ],
    [
      "name;area\nx;1.5\ny;1,5",
      `f, line 3, column "area" has "1,5": Expected a decimal point. Write the column's numbers alike, or check --decimal.`,
    ],
    ['name,count\n"a\nb",1\nc,2.5', 'f, line 4, column "count" has "2.5": Expected a whole number.'],
    [
      "big\n1.23457E+15",
      'f, line 2, column "big" has "1.23457E+15": A spreadsheet has shortened this number and lost digits. Format the column as text, and save again.',
    ],
    [
      "name,area\nx,1,5",
      'f, line 2: "5" is in column 3, which has no header. Name the column, or quote text that holds ",".',
    ],
    [
      "name,area\nx,1\ny",
      `f, line 3: The row that starts with "y" has 1 of the header's 2 cells. Add the missing separators, or remove the line.`,
    ],
    [
      "name,area\nx,1\nTotal,1",
      'f, line 3: "Total" looks like a line of totals. Remove it, or move it up if it is a row.',
    ],
    [
      "a,1\nname,area\nx,1",
      "f, line 1: This looks like a row, but it is above the header. Move the header up, or remove the line.",
    ],
    ['name\n"x\ny', "f, line 2: A quote opens here and is never closed."],
    [
      "name,aera\nx,1",
      'f, line 1: City has no field for "aera". Did you mean `area`? Rename it, or import with --skip-column "aera".',
    ],
    ["name,NAME\nx,y", 'f, line 1: "name" and "NAME" both mean City.name. Rename or remove one of them.'],
    [
      '[{"name": "x"},\n{"name": "y"}',
      "f, line 2: What starts here is not closed. The file is cut short, or lacks a quote or a bracket.",
    ],
    ['[{"name": "x"},\n7]', 'f, line 2: Expected a row, which is an object in { }, but found "7]".'],
    ["PK\x03\x04", "f is a workbook or a zip archive. Save the sheet as CSV, or unpack it."],
    [" \n", "f is empty."],
  ];
  for (const [content, message] of cases) assert.is(await refusalOf(read(content)), message);

  assert.match(await refusalOf(read(cyrillic)), /^f, line 3: The text is not in UTF-8\..* --encoding \S+$/);
  assert.equal(await read(cyrillic, { encoding: "windows-1251" }), [{ name: "ok" }, { name: "Москва" }]);
  assert.equal(await read("name,aera\nx,1", { skipColumn: ["Aera"] }), [{ name: "x" }]);
});

test("text in another code page is not taken for Windows-1252", async () => {
  // Łódź in windows-1250, Уфа in windows-1251, Köln on an old Mac and in DOS, and 東京 in Shift JIS.
  for (const bytes of ["\xa3\xf3d\x9f", "\xd3\xf4\xe0", "K\x9aln", "M\x81nchen", "\x93\x8c\x8b\x9e"])
    assert.match(
      await refusalOf(read(Buffer.from(`name\n${bytes}`, "latin1"))),
      /^f, line 2: .* --encoding /,
    );
  const western = Buffer.from("name\nS\xe3o Jo\xe3o d\x92\xc1vila \xa35", "latin1");
  assert.equal(await read(western), [{ name: "São João d’Ávila £5" }]);
});

test("a code page that shows late in a long file is noticed, and named in a warning", async () => {
  const warnings = [];
  const bytes = Buffer.from(`name\n${"plain\n".repeat(30_000)}Köln\n`, "latin1");
  assert.equal((await read(bytes, { warn: (message) => warnings.push(message) }, 5000)).at(-1), {
    name: "Köln",
  });
  assert.equal(warnings, [
    'f is not in UTF-8, and was read as windows-1252. If "Köln" is wrong, use --encoding.',
  ]);
});

test("any text that is exported is no formula, and is read back as it was, wherever the chunks end", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."a=+-@'\",;\t\r\n é😀#\u00a0"), maxLength: 6 });
  const padding = `name,count\n${`${"p".repeat(97)},0\n`.repeat(655)}`;
  const check = async (names, size) => {
    const lines = names.map((name) => csvLine([name, -1], ["text", "plain"]));
    for (const line of lines) assert.not.match(line, /^"?[ \n]*[=+\-@\t\r]/);
    const rows = await read(padding + lines.join("").repeat(40), {}, size);
    assert.equal(
      rows.slice(655).map(({ name }) => name),
      Array(40).fill(names).flat(),
    );
  };
  const names = fc.array(fc.option(text), { minLength: 1, maxLength: 8 });
  await fc.assert(fc.asyncProperty(names, fc.integer({ min: 16_384, max: 16_700 }), check), {
    seed: 1,
    numRuns: RUNS / 4,
  });
});

test("JSON is read alike wherever the chunks end", async () => {
  const row = { name: 'a "}" \\ é // /*', extra: { list: [1, { deep: "]" }] } };
  const text = `{ "City": [ ${`${JSON.stringify(row)}, /* ] */ // }\r\n`.repeat(1300)} ] }`;
  for (let size = 16_384; size < 16_410; size++)
    assert.equal(await read(text, {}, size), Array(1300).fill(row));
});

test("any bytes give rows or a clear error, never a crash", async () => {
  const tokens = fc.constantFrom(
    ...fields.map(({ name }) => name),
    ...fields.map(({ name }) => `{"${name}":`),
    ...[..."\",;\t|\n\r\n\n {}[]:\\/*-.0159e'(%é\0\ufeff"],
    ...[
      "sep=",
      '"City":[',
      "1.234",
      "1,234",
      "03/04/2024",
      "1e999",
      "12:30",
      "Apr",
      "null",
      "__proto__",
      "99999999999999999",
    ],
  );
  const soup = fc.array(tokens, { maxLength: 25 }).map((parts) => parts.join(""));
  const table = fc.tuple(fc.constantFrom(...fields), soup).map(([{ name }, rest]) => `${name}\n${rest}`);
  const check = (content) =>
    read(content).then(
      () => true,
      (error) => (error instanceof EngineError && /^f\b/.test(error.message) ? true : Promise.reject(error)),
    );
  await fc.assert(fc.asyncProperty(fc.oneof(soup, table, fc.uint8Array({ maxLength: 40 })), check), {
    seed: 2,
    numRuns: RUNS * 5,
  });
});

const SHOP = `
  type Category { id: Int!  name: String!  lines: [OrderLine!]! }
  type OrderLine { id: Int!  category: Category!  quantity: Int! @default(value: 1) @constraint(min: 1) }
`;

test("files find their types by name, and their rows find each other", () =>
  withRuntime(SHOP, async (runtime) => {
    const warnings = [];
    const texts = {
      "exports/order-lines (2).CSV": "Category ID,Quantity,Remarks\n7,,rush\n7,3,\n",
      "categories.json": '{ "data": [{ "CategoryId": 7, "name": "Tea" }] }',
    };
    const counts = await importTexts(runtime, texts, { warn: (message) => warnings.push(message) });
    assert.equal(counts, { Category: 1, OrderLine: 2 });
    assert.equal(warnings, ['OrderLine has no field for "Remarks". It was left out.']);
    assert.equal((await dump(runtime)).OrderLine, [
      { id: 1, category: 7, quantity: 1 },
      { id: 2, category: 7, quantity: 3 },
    ]);
  }));

test("a fault in one file undoes the others", () =>
  withRuntime(SHOP, async (runtime) => {
    const cases = [
      [
        "OrderLine.csv",
        "category,quantity\n1,0",
        'OrderLine.csv, line 2, column "quantity" has "0": OrderLine.quantity must be at least 1.',
      ],
      [
        "OrderLine.csv",
        "category\n1\n\n2",
        "OrderLine.csv, line 4: OrderLine.category names Category 2, which does not exist.",
      ],
      [
        "Category.tsv",
        "id\tname\n2\t",
        'Category.tsv, line 2, column "name" is empty: Category.name is required, so it cannot be null.',
      ],
      [
        "Category.tsv",
        "id\tname\n2\tb\n1\tc",
        "Category.tsv, line 3: Another Category already has this id: 1.",
      ],
      [
        "x.csv",
        "id\n1",
        "The name x.csv does not say what type its rows have. Use --type with one of Category, OrderLine.",
      ],
      [
        "x.json",
        '{\n"Categry": []}',
        "x.json, line 2: The schema stores no type `Categry`. Did you mean `Category`?",
      ],
    ];
    for (const [name, text, message] of cases)
      assert.is(
        await refusalOf(importTexts(runtime, { "Category.csv": "id,name\n1,a", [name]: text })),
        message,
      );
    assert.equal(await dump(runtime), { Category: [], OrderLine: [] });
  }));

test.run();
