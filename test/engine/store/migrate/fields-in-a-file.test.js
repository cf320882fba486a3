import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withDatabase } from "../../../support/database.js";

const thing = (fields, directives = "") => `type Thing ${directives} { id: Int!  ${fields} }`;
const withValues = (type, values, use, more = "") =>
  withDatabase(async (db) => {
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

test("opening an unchanged database writes nothing, even while another program holds the write lock", () =>
  withValues("String", ["a"], async (db) => {
    const before = db.bytes();
    const other = new Database(db.path).exec("begin immediate");
    await valuesAre(db, thing("value: String"), ["a"]);
    other.close();
    assert.ok(db.bytes().equals(before));
  }));

test("a DateTime with a default has one spelling in old rows, new rows and another program's rows", () =>
  withValues("String", ["old"], async (db) => {
    const schema = thing(`value: String  at: DateTime! @default(value: "now")`);
    await db.open(schema, (api) => api.data(`mutation { createThing(input: { value: "new" }) { id } }`));
    db.exec("insert into Thing (value) values ('outside')");
    for (const [at] of db.select("select at from Thing")) assert.is(new Date(at).toISOString(), at);
    assert.equal(db.select("select value from Thing order by at, id").flat(), ["old", "new", "outside"]);
  }));

test("an engine that is still open goes on working, after a migration beside it is refused or made", () =>
  withValues("String", ["a"], (db) =>
    db.open(thing("value: String"), async (older) => {
      await db
        .open(thing("value: Int"))
        .then(assert.unreachable, (error) => assert.is(error.code, "UNAVAILABLE"));
      await older.data(`mutation { createThing(input: { value: "b" }) { id } }`);
      await valuesAre(db, thing("value: String!"), ["a", "b"]);
      await older.ids("readThing", [1, 2]);
    }),
  ));

test.run();
