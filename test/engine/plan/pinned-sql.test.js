// Each operation in test/fixtures/plans/operations has its SQL beside it, so that a change in the planner's choices
// shows in a diff. Where the change is meant, write the files again: UPDATE_SQL=1 npm test -- pinned-sql
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { explain } from "../../../engine/features/explain.ts";
import { closeRuntime, openRuntime } from "../../../engine/open-runtime.ts";
import { needPostgres, newDatabase } from "../../support/postgres.js";

needPostgres(test);

const folder = join(import.meta.dirname, "../../fixtures/plans/operations");
const schema = new Source(readFileSync(join(folder, "../schema.graphql"), "utf8"));
const DATABASES = { sqlite: () => ":memory:", postgres: newDatabase };

/** The database's own plan is left out, since it varies with its version, as does the name of Unicode's collation. */
async function sqlOf(query, db) {
  const auth = /^# auth: (.*)/m.exec(query)?.[1];
  const { runtime } = await openRuntime([schema], { db });
  try {
    const { body, errors } = await explain(runtime, { query, auth: auth && JSON.parse(auth) });
    assert.equal(errors, undefined, JSON.stringify(errors));
    const statements = body.replace(/\n\n-- Query plan(\n-- .*)*/g, "");
    return `${statements.replaceAll("und-x-icu", "pg_unicode_fast")}\n`;
  } finally {
    await closeRuntime(runtime);
  }
}

for (const file of readdirSync(folder).filter((name) => name.endsWith(".graphql"))) {
  for (const [name, database] of Object.entries(DATABASES)) {
    test(`${file} has the SQL that is pinned for ${name}`, async () => {
      const text = await sqlOf(readFileSync(join(folder, file), "utf8"), await database());
      const pinned = join(folder, file.replace(/graphql$/, `${name}.sql`));
      if (process.env.UPDATE_SQL) writeFileSync(pinned, text);
      assert.fixture(text, readFileSync(pinned, "utf8"));
    });
  }
}

test.run();
