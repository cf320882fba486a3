import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { explain } from "../../../engine/features/explain.ts";
import { closeRuntime, openRuntime } from "../../../engine/open-runtime.ts";
import { needPostgres, newDatabase } from "../../support/postgres.js";

needPostgres(test);

const SCHEMA = new Source("type Town { id: Int!  name: String @index  about: String @search }");

/** A query's arguments, and the index that serves it on SQLite and on PostgreSQL. */
const CASES = [
  [
    `input: { name: { eq: "ÅRHUS", ignoreCase: true } }`,
    /SEARCH town_\d+ USING .*_sdlite_index_Town/,
    /Index.*in any case/,
  ],
  [
    `input: { name: { startsWith: "år", ignoreCase: true } }`,
    /SEARCH town_\d+ USING .*_sdlite_index_Town/,
    /Index.*in any case/,
  ],
  [`search: "北京 harbour"`, /SEARCH town_\d+ USING INTEGER PRIMARY KEY/, /Index Scan on "search 2 Town"/],
];

for (const [at, database] of ["SQLite", "PostgreSQL"].entries()) {
  test(`on ${database}, search and tests in any case use an index`, async () => {
    const db = at === 0 ? ":memory:" : `${await newDatabase()}%20-c%20enable_seqscan%3Doff`;
    const { runtime } = await openRuntime([SCHEMA], { db });
    try {
      for (const [args, ...indexes] of CASES) {
        const { body } = await explain(runtime, { query: `{ aggregateTown(${args}) { count } }` });
        assert.match(body.slice(body.indexOf("-- Query plan")), indexes[at]);
      }
    } finally {
      await closeRuntime(runtime);
    }
  });
}

test.run();
