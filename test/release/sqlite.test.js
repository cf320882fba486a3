import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verifyPassword } from "../../engine/base/password.ts";
import { withDatabase } from "../support/database.js";

const fixture = (name) => join(import.meta.dirname, "../fixtures/format-1", name);
const [schema, readAll, result] = ["schema.graphql", "read-all.graphql", "result.json"].map((name) =>
  readFileSync(fixture(name), "utf8"),
);

const onFixture = (use) => () =>
  withDatabase((db) => {
    copyFileSync(fixture("database.sqlite"), db.path);
    return use(db);
  });
const readsTheSame = async (api) => assert.equal(await api.data(readAll), JSON.parse(result));

test(
  "a database of format 1 opens natively and in WebAssembly, with every value as it was",
  onFixture(async (db) => {
    await db.open(schema, readsTheSame, { sandbox: true });
    await db.open(schema, readsTheSame);
    assert.ok(await verifyPassword("trowel", db.select("select password from Gardener where id = 1")[0][0]));
  }),
);

test(
  "it is written to under its own rules",
  onFixture((db) =>
    db.open(schema, async (api) => {
      await api.is("mutation { createRemark(input: {}) { id } }", [{ id: 4 }]);
      await api.data(`mutation { createGardener(input: { email: "gone@example.com" }) { id } }`);
      await api.fails(
        `mutation { createGardener(input: { email: "IDA@example.com" }) { id } }`,
        "UNIQUE_VIOLATION",
      );
      await api.fails(
        `mutation { createTree(input: { name: "x", height: -1 }) { id } }`,
        "CONSTRAINT_VIOLATION",
      );
    }),
  ),
);

for (const sandbox of [false, true]) {
  test(
    `it keeps every value when its tables are copied${sandbox ? " in WebAssembly" : ""}`,
    onFixture((db) => {
      const checked = schema.replace(
        /^(type (?!Spot)\w+( implements Plant)?)/gm,
        '$1 @check(name: "new", sql: "1 = 1")',
      );
      return db.open(checked, readsTheSame, { sandbox });
    }),
  );
}

test(
  "every key in it can change its type",
  onFixture((db) =>
    db.open(schema.replace(/(id|number): Int!/g, "$1: ID!"), async (api) => {
      const expected = JSON.parse(result.replace(/("(?:id|number)": )(\d+)/g, '$1"$2"'));
      assert.equal(await api.data(readAll), expected);
    }),
  ),
);

test.run();
