import { once } from "node:events";
import { renameSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { outage, reportOutage } from "../../../engine/base/outage.ts";
import { openEngine } from "../../../engine/index.ts";
import { translateSqliteError } from "../../../engine/store/sqlite/driver/sqlite-errors.ts";
import { inFolder } from "../../support/cli.js";
import { clientOf } from "../../support/engine.js";
import { withLog } from "../../support/log.js";

const schema = "type Note { id: Int!  text: String }";
const CREATE = "mutation { createNote(input: {}) { id } }";

const withFile = (use) =>
  inFolder(({ path }) =>
    withLog(async (lines) => {
      const db = join(path, "a.db");
      await using engine = await openEngine({ schema, db });
      await use({
        ...clientOf(engine),
        db,
        lines,
        health: async () => (await engine.fetch("/health")).status,
      });
    }),
  );

test("an outage is logged with its cause once a minute, and then with a count", () => {
  const lines = [];
  const log = (line) => lines.push(line);
  const full = translateSqliteError({ code: "SQLITE_FULL", message: "database or disk is full" });
  for (const time of [0, 10, 59_000, 61_000]) reportOutage(full, log, time);
  reportOutage(outage("No keys.", new Error("fetch failed", { cause: new Error("refused") })), log, 61_000);
  const line = `unavailable: ${full.message} (SQLITE_FULL: database or disk is full)`;
  assert.equal(lines, [
    line,
    `${line} It happened 2 more times since it was last logged.`,
    "unavailable: No keys. (fetch failed: refused)",
  ]);
});

for (const ending of ["", "-wal"]) {
  test(`once a.db${ending} has been deleted, writes are refused, the log says so and /health fails`, () =>
    withFile(async ({ db, data, fails, is, health, lines }) => {
      await data(CREATE);
      assert.is(await health(), 200);
      rmSync(db + ending);
      for (let n = 0; n < 3; n++) assert.match(await fails(CREATE, "UNAVAILABLE"), "was deleted");
      await is("{ readNote { id } }", [{ id: 1 }]);
      assert.is(await health(), 503);
      assert.is(lines.length, 1);
      assert.match(lines[0], `a.db${ending} is not the file that was opened`);
    }));
}

test("a file that is put back is served again", () =>
  withFile(async ({ db, is, fails, health }) => {
    renameSync(db, `${db}.moved`);
    await fails(CREATE, "UNAVAILABLE");
    renameSync(`${db}.moved`, db);
    await is(CREATE, [{ id: 1 }]);
    assert.is(await health(), 200);
  }));

test("the log says why an issuer's keys cannot be fetched", () =>
  withLog(async (lines) => {
    const issuer = createServer((_, response) => response.writeHead(404, { connection: "close" }).end());
    await once(issuer.listen(0, "127.0.0.1").unref(), "listening");
    const jwks = `http://127.0.0.1:${issuer.address().port}/keys`;
    await using engine = await openEngine({ schema, jwks, jwtAudience: "web" });
    const authorization = `Bearer ${Buffer.from('{"alg":"ES256"}').toString("base64url")}.e30.AAAA`;
    for (let n = 0; n < 3; n++)
      assert.is(
        (await engine.fetch("/graphql?query={__typename}", { headers: { authorization } })).status,
        503,
      );
    assert.is(lines.length, 1);
    assert.match(lines[0], /--jwks.*200 OK/);
  }));

test.run();
