import { test } from "uvu";
import * as assert from "uvu/assert";
import { listed } from "../../../support/database.js";
import { rejection } from "../../../support/rejection.js";
import { withStoreDatabase } from "../../../support/store-database.js";

const tool = (fields) => `type tool { id: Int!  ${fields} }`;

/** Another program's table. The first migration adds only the tables that PostgreSQL's engines talk through. */
const onTools = (use) => () =>
  withStoreDatabase(async (db) => {
    await db.exec(`create table tool (id integer primary key, name text, size integer);
      insert into tool values (1, 'saw', 3), (2, 'axe', 3)`);
    await db.migrate(tool("name: String"));
    await use(db);
  });

test(
  "migrate adds a new @index once, and opening does not need it",
  onTools(async (db) => {
    const schema = tool("name: String  size: Int @index");
    await db.open(schema, (api) => api.ids("readtool", [1, 2]));
    assert.equal((await db.migrate(schema, { dryRun: true })).steps, ["Add an index for tool.size."]);
    assert.equal((await db.migrate(schema)).steps, ["Add an index for tool.size."]);
    assert.equal((await db.migrate(schema)).steps, []);
  }),
);

test(
  "an index that the other program made serves for @index",
  onTools(async (db) => {
    await db.exec("create index theirs on tool (size, name)");
    assert.equal((await db.migrate(tool("size: Int @index"))).steps, []);
  }),
);

test(
  "opening names what is missing, and migrate renames and adds it",
  onTools(async (db) => {
    const schema = `${tool(`title: String @rename(oldName: "name") @unique  worn: Boolean! @default(value: false)  shed: Shed`)}
    type Shed { id: Int!  tools: [tool!]! }`;
    assert.equal(listed(await db.refuses(schema)), [
      "the table Shed.",
      "the column tool.title, for tool.title.",
      "the column tool.worn, for tool.worn.",
      "the column tool.shed, for tool.shed.",
      "a unique index for tool.title.",
    ]);
    assert.equal((await db.migrate(schema)).steps, [
      "Rename the column tool.name to title.",
      "Add the table Shed.",
      "Add the column tool.worn, for tool.worn.",
      "Add the column tool.shed, for tool.shed.",
      "Add a unique index for tool.title.",
      "Add an index for tool.shed.",
    ]);
    await db.open(schema, async (api) => {
      await api.is("mutation { createShed(input: { tools: { connect: [2] } }) { tools { title worn } } }", [
        { tools: [{ title: "axe", worn: false }] },
      ]);
      await api.fails(`mutation { createtool(input: { title: "saw" }) { id } }`, "UNIQUE_VIOLATION");
    });
  }),
);

for (const [fields, cause] of [
  ["size: Int @unique", "2 rows"],
  ["price: Int!", "tool.price is required, but would be empty in 2 rows."],
]) {
  test(
    `the rows stand in the way of ${fields}, and nothing is changed`,
    onTools(async (db) => {
      const schema = tool(`note: String  ${fields}`);
      assert.match((await rejection(db.migrate(schema))).message, cause);
      assert.equal(await db.select("select * from tool order by id"), [
        [1, "saw", 3],
        [2, "axe", 3],
      ]);
    }),
  );
}

test.run();
