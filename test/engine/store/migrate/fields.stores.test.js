import { test } from "uvu";
import * as assert from "uvu/assert";
import { listed } from "../../../support/database.js";
import { store } from "../../../support/engine.js";
import { withStoreDatabase } from "../../../support/store-database.js";

const thing = (fields, directives = "") => `type Thing ${directives} { id: Int!  ${fields} }`;
const withValues = (type, values, use, more = "") =>
  withStoreDatabase(async (db) => {
    await db.fill(thing(`value: ${type}`) + more, {
      Thing: values.map((value, at) => ({ id: at + 1, value })),
    });
    await use(db);
  });
const valuesAre = (db, schema, expected, selection = "value") =>
  db.open(schema, (api) =>
    api.is(
      `{ readThing { ${selection} } }`,
      expected.map((value) => ({ value })),
    ),
  );

test("optional, defaulted and filled fields are added to the rows that are there", () =>
  withValues("String", ["a"], (db) =>
    db.open(
      thing(`value: String  note: String  size: Int! @default(value: 2)  tags: [String!]!
        level: BigInt! @migrationValue(value: "9007199254740993")  twice: Int @computed(sql: "size * 2")`),
      (api) =>
        api.is("{ readThing { value note size tags level twice } }", [
          { value: "a", note: null, size: 2, tags: [], level: "9007199254740993", twice: 4 },
        ]),
    ),
  ));

for (const [from, values, to, expected] of [
  ["Int", [1, null, -7], "Float", [1, null, -7]],
  ["Int", [1], "BigInt", ["1"]],
  ["BigInt", ["9007199254740993"], "Decimal", ["9007199254740993"]],
  ["Float", [0.1, 1e21, 2], "String", ["0.1", "1e+21", "2"]],
  ["Float", [0.30000000000000004], "Decimal", ["0.30000000000000004"]],
  ["Decimal", ["5.00"], "Int", [5]],
  ["String", ["12", "-3"], "Int", [12, -3]],
  ["Boolean", [true, false], "String", ["true", "false"]],
  ["LocalDate", ["2024-02-29"], "DateTime", ["2024-02-29T00:00:00.000Z"]],
  ["String", ["2024-03-10 11:00:00+01:00"], "DateTime", ["2024-03-10T10:00:00.000Z"]],
  ["String", ["1", null], "JSON", ["1", null]],
  ["Int", [4, null], "[Int!]", [[4], null]],
  ["[Int!]", [[4], []], "Int", [4, null]],
  ["[Int!]", [[1, 2]], "[String!]", [["1", "2"]]],
]) {
  test(`${from} becomes ${to} where every value converts`, () =>
    withValues(from, values, (db) => valuesAre(db, thing(`value: ${to}`), expected)));
}

for (const [from, value, to] of [
  ["String", "01067", "Int"],
  ["String", "01067", "Decimal"],
  ["Float", 1.5, "Int"],
  ["BigInt", "9007199254740993", "Float"],
  ["BigInt", "3000000000", "Int"],
  ["Int", 2, "Boolean"],
  ["DateTime", "2024-03-10T10:00:00Z", "LocalDate"],
  ["JSON", { a: 1 }, "String"],
  ["String", "nobody", "Email"],
  ["[Int]", [1, null], "[Int!]"],
  ["String", "secret", "String @password"],
  ["Int", 11, "Int @constraint(max: 10)"],
]) {
  test(`the ${from} ${JSON.stringify(value)} does not become ${to}`, () =>
    withValues(from, [null, value], async (db) => {
      assert.match(
        await db.refuses(thing(`value: ${to}`)),
        "Thing.value cannot hold the value of 1 row (key 2).",
      );
    }));
}

test("@rename keeps the values, in a change of case and in a swap, and is applied once", () =>
  withStoreDatabase(async (db) => {
    await db.fill(thing("name: String  a: Int  b: Int"), { Thing: [{ id: 1, name: "n", a: 1, b: 2 }] });
    const fields = `Name: String @rename(oldName: "name")  a: Int @rename(oldName: "b")  b: Int @rename(oldName: "a")`;
    for (const schema of [thing(fields), thing(`${fields}  more: Int`)])
      await db.open(schema, (api) => api.is("{ readThing { Name a b } }", [{ Name: "n", a: 2, b: 1 }]));
  }));

test("a removed field is refused with its count and a @rename, and goes at once if it is empty", () =>
  withValues("String", ["a", null, "b"], async (db) => {
    assert.fixture(
      await db.refuses(thing("title: String")),
      [
        "The database cannot be migrated to this schema. Nothing was changed.",
        '  - Thing.value is removed, and holds a value in 2 rows. If it is now `title`, give that @rename(oldName: "value").',
        "To drop values for good, run the migrate command with --allow-data-loss.",
      ].join("\n"),
    );
    await db.exec('update "Thing" set value = null');
    await db.open(thing(""), (api) => api.ids("readThing", [1, 2, 3]));
  }));

test("a stored field that becomes computed would lose its values, and the reverse keeps them", () =>
  withValues("Int", [5], async (db) => {
    const computed = thing(`value: Int @computed(sql: "id + 1")`);
    assert.match(await db.refuses(computed), "Thing.value is removed, and holds a value in 1 row.");
    await db.migrate(computed, { allowDataLoss: true });
    await valuesAre(db, thing("value: Int"), [2]);
  }));

test("new rules are refused all together, each naming its rows, and are taken once the rows meet them", () =>
  withValues("String", ["École", "éCOLE", null], async (db) => {
    const schema = thing("value: String! @unique(ignoreCase: true)", `@check(name: "low", sql: "id < 3")`);
    assert.equal(listed(await db.refuses(schema)), [
      "Thing.value is required, but would be empty in 1 row (key 3). Give it a @migrationValue or a @default, or make it optional.",
      "Thing.value must be unique, but has a repeated value in 2 rows (keys 1; 2). Change or delete those rows first.",
      'The check "low" of Thing fails for 1 row (key 3). Change those rows first, or spare them with validate: false.',
    ]);
    await db.open(thing("value: String", `@check(name: "low", sql: "id < 3", validate: false)`));
    await db.exec('delete from "Thing" where id > 1');
    await db.open(schema, (api) =>
      api.fails(`mutation { createThing(input: { id: 2, value: "éCOLE" }) { id } }`, "UNIQUE_VIOLATION"),
    );
  }));

test("a new @noOverlap is judged on the rows that its filter chooses", () =>
  withStoreDatabase(async (db) => {
    const fields = "room: Int  from: Int  to: Int  firm: Boolean";
    const row = (id, room, from, to, firm = true) => ({ id, room, from, to, firm });
    await db.fill(thing(fields), {
      Thing: [row(1, 1, 0, 10), row(2, 1, 10, 20), row(3, 2, 5, 6), row(4, 1, 12, 13, false)],
    });
    const rule = (where) => thing(fields, `@noOverlap(start: "from", end: "to", per: ["room"] ${where})`);
    assert.match(await db.refuses(rule("")), "overlaps an earlier one in 1 row (key 4).");
    await db.open(rule("where: { firm: { eq: true } }"));
  }));

test("an enum value can be added or renamed, and not removed while it is in use", () =>
  withValues(
    "[Size!]",
    [["S"], ["S", "M"]],
    async (db) => {
      const schema = (values) => `${thing("value: [Size!]")} enum Size { ${values} }`;
      assert.equal(listed(await db.refuses(schema("S L"))), [
        "Thing.value cannot hold the value of 1 row (key 2). Size has no value M any more. If it has a new name, use @rename.",
      ]);
      await valuesAre(db, schema(`S MEDIUM @rename(oldName: "M") XL`), [["S"], ["S", "MEDIUM"]]);
    },
    "enum Size { S M L }",
  ));

test("the fields of embedded objects migrate as those of tables do", () => {
  const place = (fields) => `type Place @embedded { ${fields} }`;
  const schema = (fields) => thing("value: [Place!]") + place(fields);
  return withValues(
    "[Place!]",
    [[{ city: "Oslo", zip: 150 }]],
    async (db) => {
      assert.equal(listed(await db.refuses(schema("city: String"))), [
        "Thing.value would lose Place.zip in 1 row.",
      ]);
      assert.match(
        await db.refuses(schema("city: String  zip: Int  land: String!")),
        "Place.land is required.",
      );
      await valuesAre(
        db,
        schema(`town: String @rename(oldName: "city")  zip: String  land: String! @default(value: "NO")`),
        [[{ town: "Oslo", zip: "150", land: "NO" }]],
        "value { town zip land }",
      );
    },
    place("city: String  zip: Int"),
  );
});

test("revisions follow a renamed type and a renamed field", () =>
  withStoreDatabase(async (db) => {
    await db.open(thing("value: Int", "@history"), (api) =>
      api.data(
        "mutation { createThing(input: { value: 1 }) { id } updateThing(input: { id: 1, value: 2 }) { id } }",
      ),
    );
    await db.open(
      `type Item @history @rename(oldName: "Thing") { id: Int!  size: String @rename(oldName: "value") }`,
      (api) =>
        api.is("{ readItem { revisions { data { size } } } }", [
          { revisions: [{ data: { size: "1" } }, { data: { size: "2" } }] },
        ]),
    );
  }));

test("a file keeps its bytes when its field is renamed", () =>
  withValues("File", [{ name: "a.txt", contentType: "text/plain", data: "aGk=" }], async (db) => {
    await db.open(thing(`scan: File @rename(oldName: "value")`), (api) =>
      api.is("{ readThing { scan { name size } } }", [{ scan: { name: "a.txt", size: 2 } }]),
    );
    assert.equal((await db.select('select * from "Thing"'))[0].filter(Buffer.isBuffer).map(String), ["hi"]);
  }));

test("--read-only reads a database whose tables fit, and refuses one that needs a migration", () =>
  withValues("String", ["a"], async (db) => {
    const before = await db.contents();
    await db.open(thing("value: String @index"), (api) => api.ids("readThing", [1]), { readOnly: true });
    assert.is(await db.contents(), before);

    const longer = thing("value: String  more: Int");
    if (store === "wasm") {
      // The sandbox migrates its own copy in memory, so it has no need to refuse.
      await db.open(longer, (api) => api.is("{ readThing { more } }", [{ more: null }]), { readOnly: true });
      return assert.is(await db.contents(), before);
    }
    assert.fixture(
      await db.refuses(longer, { readOnly: true }),
      "The database needs a migration, which --read-only rules out. Run the migrate command first:\n  - Add the field Thing.more: Int.",
    );
  }));

test.run();
