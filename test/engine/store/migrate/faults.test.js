import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { program, programArguments } from "../../../support/cli.js";
import { withDatabase } from "../../../support/database.js";

const SCHEMA = "type Note { id: Int!  text: String }";
const CHANGED = "type Note { id: Int!  text: String! }";

const onNotes = (use) => () =>
  withDatabase(async (db) => {
    await db.fill(SCHEMA, { Note: [{ text: "kept" }] });
    db.file("app.graphql", SCHEMA);
    await use(db);
  });

/** Runs a command under a wrapper, and gives its status and what it printed. */
function under([wrapper, ...options], db, args, input) {
  const { status, stdout, stderr } = spawnSync(wrapper, [...options, program, ...programArguments, ...args], {
    cwd: db.folder,
    encoding: "utf8",
    input,
  });
  return [status, (stdout + stderr).replaceAll(`${db.folder}/`, "").trim()];
}

/** Permissions do not bind root until it gives up its capabilities. */
const BOUND_BY_PERMISSIONS = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override"] : ["env"];
/** Past 4 MB, writing to a file fails as it does on a full disk. The executable needs half of that to unpack SQLite. */
const SHORT_OF_SPACE = ["bash", "-c", 'ulimit -f 4096; trap "" XFSZ; exec "$@"', "bash"];

test(
  "a newer format is refused",
  onNotes(async (db) => {
    db.exec("update _sdlite set format = 2; alter table _sdlite drop column model");
    assert.is(
      await db.refuses(SCHEMA),
      "The database has format 2, and this version of SDLite reads up to format 1. Nothing was changed. Use a newer version.",
    );
  }),
);

test(
  "a damaged file, a damaged record and a file of another kind are refused",
  onNotes(async (db) => {
    const whole = db.bytes();
    db.exec("update _sdlite set model = '{}'");
    assert.match(await db.refuses(SCHEMA), "which records its schema, is damaged.");
    writeFileSync(db.path, whole.subarray(0, 5000));
    assert.match(await db.refuses(SCHEMA), "The database is damaged.");
    writeFileSync(db.path, "name,city\n".repeat(100));
    assert.match(await db.refuses(SCHEMA), "The file is not an SQLite database.");
  }),
);

test("another program's database is not written to", () =>
  withDatabase(async (db) => {
    db.exec("create table bookmarks (url)");
    assert.match(
      await db.refuses(SCHEMA),
      "This database has none of the schema's tables, and may be another program's.",
    );
  }));

test(
  "a migration waits for a lock without blocking the process, and gives up on one that stays",
  onNotes(async (db) => {
    const other = new Database(db.path).exec("begin immediate");
    const error = await db.open(CHANGED).catch((thrown) => thrown);
    assert.match(error.message, "app.sqlite: The database is locked by another program.");

    setTimeout(() => other.close(), 200);
    await db.open(CHANGED, (api) => api.is("{ readNote { text } }", [{ text: "kept" }]));
  }),
);

test(
  "in a read-only folder, --read-only reads, and anything else says why it cannot",
  onNotes((db) => {
    const query = (...flags) =>
      under(BOUND_BY_PERMISSIONS, db, ["query", "app.graphql", "{ readNote { text } }", ...flags]);
    chmodSync(db.folder, 0o555);
    try {
      assert.equal(query("--read-only"), [0, '{"data":{"readNote":[{"text":"kept"}]}}']);
      assert.equal(query(), [
        1,
        "app.sqlite: Its folder is read-only. Make the folder writable, or use --read-only.",
      ]);
      assert.equal(query("--db", "new.sqlite"), [
        1,
        "new.sqlite: The database cannot be created, since its folder is read-only. Name another place with --db.",
      ]);
    } finally {
      chmodSync(db.folder, 0o755);
    }
  }),
);

test(
  "on a full disk a write, a migration and a backup each fail plainly, and lose nothing",
  onNotes((db) => {
    const create = `mutation { createNote(input: { text: "${"x".repeat(5_000_000)}" }) { id } }`;
    const [status, output] = under(
      SHORT_OF_SPACE,
      db,
      ["query", "app.graphql", "--max-document", "8MB"],
      create,
    );
    const [result, logged] = output.split("\n");
    assert.equal([status, JSON.parse(result).errors[0].extensions.code], [1, "UNAVAILABLE"]);
    assert.match(logged, /unavailable: .*disk/);

    db.exec("insert into Note (text) values (hex(zeroblob(3000000)))");
    const before = db.bytes();
    db.file("app.graphql", CHANGED);
    for (const args of [
      ["migrate", "app.graphql"],
      ["backup", "app.graphql", "copy.sqlite"],
    ]) {
      const [failed, message] = under(SHORT_OF_SPACE, db, args);
      assert.is(failed, 1);
      assert.match(message, /^app.sqlite: .*The disk .*full.*$/);
    }
    assert.equal(db.select("select length(text) from Note").flat(), [4, 6_000_000]);
    assert.ok(db.bytes().equals(before));
    assert.equal(readdirSync(db.folder), ["app.graphql", "app.sqlite"]);
  }),
);

test("a missing folder, and a missing file under --read-only, are named and not created", () =>
  withDatabase(async (db) => {
    const messageOf = (options) => db.open(SCHEMA, undefined, options).catch((error) => error.message);
    assert.match(await messageOf({ db: join(db.folder, "no/app.sqlite") }), "There is no folder");
    assert.match(await messageOf({ readOnly: true }), "There is no such database.");
    assert.equal(readdirSync(db.folder), []);
  }));

test.run();
