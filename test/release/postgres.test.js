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
async function onFixture(text, use) {
  const name = `format_1_${randomBytes(6).toString("hex")}`;
  await query(process.env.TEST_POSTGRES, `create database ${name}`);
  const db = process.env.TEST_POSTGRES.replace(/\w+$/, name);
  await query(db, pinned("format-1/postgres.sql"));
  await withEngine(text, { db }, use);
}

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

test.run();
