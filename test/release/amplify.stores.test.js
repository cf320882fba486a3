// fixtures/amplify-links/stored.sqlite was written by the first release. Never regenerate it.
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../engine/index.ts";
import { clientOf, store, storeOptions } from "../support/engine.js";
import { rejection } from "../support/rejection.js";

const fixture = (name) => join(import.meta.dirname, "../fixtures/amplify-links", name);
const schema = readFileSync(fixture("schema.graphql"), "utf8");
const folder = mkdtempSync(join(tmpdir(), "amplify-links-"));
test.after(() => rmSync(folder, { recursive: true }));

/** On PostgreSQL, the same rows in the same tables. */
async function storedDatabase() {
  const options = { db: join(folder, "app.sqlite"), ...(await storeOptions()) };
  if (store !== "postgres") {
    copyFileSync(fixture("stored.sqlite"), options.db);
    return options;
  }
  await using engine = await openEngine({ schema, dialect: "amplify-auth", ...options });
  await engine.load({
    Shelf: [{ id: "s" }],
    Label: [{ id: "l", jarID: "gone" }],
    Jar: [{ id: "j", shelf: "s", labels: ["l"] }],
  });
  return options;
}

test("links that were stored apart from the fields that a connection names are kept, under its rules", async () => {
  const options = await storedDatabase();
  for (const time of ["first", "second"]) {
    await using engine = await openEngine({ schema, ...options });
    assert.match(engine.warnings[0], "--dialect amplify-auth", time);
    await clientOf(engine).is("{ readShelf { jars { shelfID labels { jarID } } } }", [
      { jars: [{ shelfID: null, labels: [{ jarID: "gone" }] }] },
    ]);
    await clientOf(engine, { auth: null }).fails("{ readShelf { id } }", "FORBIDDEN");
  }

  const edited = `${schema} type Lid @model { id: ID! }`;
  assert.match((await rejection(openEngine({ schema: edited, ...options }))).message, "holds 1 link");
  await using engine = await openEngine({ schema: `# sdlite-dialect: amplify-auth\n${edited}`, ...options });
  await clientOf(engine).is("{ readJar { shelf { id } } }", [{ shelf: { id: "s" } }]);
});

test.run();
