import { randomBytes } from "node:crypto";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../support/engine.js";
import { needPostgres, query } from "../support/postgres.js";
import { pinned } from "./pinned.js";

needPostgres(test);

const schema = pinned("format-1/schema.graphql");
const readAll = pinned("format-1/read-all.graphql");
const result = pinned("format-1/postgres-result.json");

/** The dump names the schema `public`, so it needs a database of its own. */
async function storedFixture() {
  const name = `format_1_${randomBytes(6).toString("hex")}`;
  await query(process.env.TEST_POSTGRES, `create database ${name}`);
  const db = process.env.TEST_POSTGRES.replace(/\w+$/, name);
  await query(db, pinned("format-1/postgres.sql"));
  return db;
}

const onFixture = async (text, use) => withEngine(text, { db: await storedFixture() }, use);

test("a PostgreSQL database of format 1 opens with every value as it was", () =>
  onFixture(schema, async (api) => assert.equal(await api.data(readAll), JSON.parse(result))));

test("it is written to under its own rules, and its subscribers hear", () =>
  onFixture(schema, async (api) => {
    const remarks = api.engine.subscribe("subscription { readRemark { id } }");
    await remarks.next();
    await api.is("mutation { createRemark(input: {}) { id } }", [{ id: 4 }]);
    assert.equal((await remarks.next()).value.data.readRemark, [{ id: 1 }, { id: 2 }, { id: 4 }]);

    await api.data(`mutation { createGardener(input: { email: "gone@example.com" }) { id } }`);
    await api.fails(
      `mutation { createGardener(input: { email: "IDA@example.com" }) { id } }`,
      "UNIQUE_VIOLATION",
    );
    await api.fails(
      `mutation { createTree(input: { name: "x", height: -1 }) { id } }`,
      "CONSTRAINT_VIOLATION",
    );
  }));

test("every key in it can change its type", () =>
  onFixture(schema.replace(/(id|number): Int!/g, "$1: ID!"), async (api) => {
    assert.equal(await api.data(readAll), JSON.parse(result.replace(/("(?:id|number)": )(\d+)/g, '$1"$2"')));
  }));

test("under a URL whose schema= the release ignored, it opens where it is, and other applications get their own", async () => {
  const db = await storedFixture();
  await query(db, "create schema garden; create schema notes; create schema staging");
  const [lines, original] = [[], console.error];
  const isWhole = async (api) => assert.equal(await api.data(readAll), JSON.parse(result));
  const isEmpty = (api) => api.is("{ readRemark { id } }", []);
  console.error = (line) => lines.push(line);
  try {
    await withEngine("type Remark { id: Int! }", { db: `${db}?schema=notes` }, isEmpty);
    await withEngine(schema, { db: `${db}?schema=absent`, readOnly: true }, isWhole);
    await withEngine(schema, { db: `${db}?schema=garden` }, isWhole);
    await withEngine(schema, { db: `${db}?schema=staging` }, isEmpty);
    await withEngine(schema, { db }, isWhole);
    await withEngine(`${schema} type Shed { id: Int! }`, { db: `${db}?schema=garden` }, async (api) => {
      await isWhole(api);
      await api.is("mutation { createShed(input: {}) { id } }", [{ id: 1 }]);
    });
  } finally {
    console.error = original;
  }
  assert.equal(
    lines.map((line) => /^The URL names the schema "(\w+)".* used where it is\.$/.exec(line)?.[1]),
    ["absent", "garden", "garden"],
  );
  assert.equal(await query(db, "select schemaname from pg_tables where tablename = 'Shed'"), [["public"]]);
});

test("a database that was made or opened with no schema= is never taken for another schema's", async () => {
  const [db, notes] = [await storedFixture(), "type Note { id: Int! }"];
  const isEmpty = (field) => (api) => api.is(`{ ${field} { id } }`, []);
  await query(db, "create schema one; create schema two");
  await withEngine(schema, { db }, () => undefined);
  await withEngine(schema, { db: `${db}?schema=one` }, isEmpty("readRemark"));

  await query(db, "drop schema public cascade; create schema public");
  await withEngine(notes, { db, load: { Note: [{ id: 1 }] } }, () => undefined);
  await withEngine(notes, { db: `${db}?schema=two` }, isEmpty("readNote"));
});

test.run();
