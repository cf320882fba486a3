import { spawnSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ciphers from "better-sqlite3-multiple-ciphers";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { inFolder } from "../../../support/cli.js";
import * as fan from "../../../support/fan-out.js";
import { rejection } from "../../../support/rejection.js";

const schema = "type Note @history { id: ID!  text: String @search }";
const CREATE = `mutation { createNote(input: { id: "n1", text: "marmalade" }) { id } }`;
const SEARCH = `{ readNote(search: "marmalade") { id } }`;
const FOUND = { data: { readNote: [{ id: "n1" }] } };
const KEY = new Uint8Array(32).fill(7);
const OTHER = new Uint8Array(32).fill(8);

const withPlainText = (folder) =>
  readdirSync(folder).filter((name) => /marmalade|Note/.test(readFileSync(join(folder, name), "latin1")));

async function search(options) {
  await using engine = await openEngine({ schema, ...options });
  return await engine.execute(SEARCH);
}

async function create(options) {
  await using engine = await openEngine({ schema, ...options });
  await engine.execute(CREATE);
}

test("a key keeps plain text out of the file and its log, and every way of reading still works", () =>
  inFolder(async ({ path }) => {
    const options = { db: join(path, "notes.sqlite"), key: 'pass\'phrase "é"' };
    await using engine = await openEngine({ schema, ...options });
    const live = engine.subscribe("subscription { readNote { id } }");
    await live.next();
    await engine.execute(CREATE);
    assert.equal((await live.next()).value, FOUND);
    await engine.transaction(async (transaction) => {
      await transaction.execute(CREATE.replace("n1", "n2").replace("marmalade", "toast"));
      assert.equal(await engine.execute("{ readNote { id } }"), FOUND);
    });

    assert.equal(await search({ ...options, readOnly: true }), FOUND);
    assert.equal(await search({ ...options, sandbox: true }), FOUND);
    assert.equal(await search({ db: await engine.snapshot() }), FOUND);
    await using fork = await engine.fork();
    assert.equal(await fork.execute(SEARCH), FOUND);
    assert.equal(readdirSync(path), ["notes.sqlite", "notes.sqlite-shm", "notes.sqlite-wal"]);
    assert.equal(withPlainText(path), []);
  }));

test("the file opens with SQLCipher 4's settings and the passphrase alone", () =>
  inFolder(async ({ path }) => {
    const db = join(path, "notes.sqlite");
    await create({ db, key: "open sesame" });
    const other = new Ciphers(db);
    other.exec("pragma cipher = 'sqlcipher'; pragma legacy = 4; pragma key = 'open sesame'");
    assert.equal(other.prepare("select text from Note").all(), [{ text: "marmalade" }]);
    other.close();
  }));

test("a wrong or missing key is refused and changes nothing, even after a crash", () =>
  inFolder(async ({ path }) => {
    await using engine = await openEngine({ schema, db: join(path, "live"), key: KEY });
    await engine.execute(CREATE);
    const db = join(path, "crashed");
    for (const end of ["", "-wal"]) copyFileSync(join(path, `live${end}`), db + end);
    const bytes = () => ["", "-wal"].map((end) => readFileSync(db + end, "base64"));
    const before = bytes();

    for (const mode of [{}, { readOnly: true }, { sandbox: true }]) {
      assert.match((await rejection(search({ db, key: OTHER, ...mode }))).message, "it is the wrong key");
      assert.match((await rejection(search({ db, ...mode }))).message, "If it is encrypted, give its key");
    }
    assert.equal(bytes(), before);
    assert.equal(await search({ db, key: KEY }), FOUND);
  }));

test("a wrong or missing key does not spoil the journal of an unfinished write", () =>
  inFolder(async ({ path }) => {
    const db = join(path, "notes.sqlite");
    await create({ db, key: KEY });
    const crash = `
      const db = new (require("better-sqlite3-multiple-ciphers"))(process.argv[1]);
      db.exec(\`pragma cipher = 'sqlcipher'; pragma legacy = 4; pragma key = "x'${"07".repeat(32)}'";
        pragma journal_mode = delete; pragma cache_size = 1; begin; create table big as select zeroblob(1000000)\`);
      process.kill(process.pid, "SIGKILL");`;
    spawnSync(process.execPath, ["-e", crash, db], { cwd: import.meta.dirname });
    const journal = readFileSync(`${db}-journal`, "base64");

    assert.match((await rejection(search({ db, key: OTHER }))).message, "it is the wrong key");
    assert.match((await rejection(search({ db }))).message, "If it is encrypted, give its key");
    assert.is(readFileSync(`${db}-journal`, "base64"), journal);
    assert.equal(await search({ db, key: KEY }), FOUND);
  }));

test("a reader thread opens the encrypted file", () =>
  inFolder(async ({ path }) => {
    const replies = [];
    process.once("worker", (worker) => worker.on("message", ({ kind }) => replies.push(kind)));
    const options = { schema: fan.schema, load: fan.rowsOf(60), timeout: 120_000, cache: 0 };
    await using engine = await openEngine({ ...options, db: join(path, "slow.sqlite"), key: KEY });
    for (let round = 0; round < 2; round++)
      assert.is((await engine.execute(`{ getWriter(id: "w") { ${fan.fanOut(3)} } }`)).errors, undefined);
    assert.ok(replies.includes("done"));
  }));

// The fixture was written by the shell of SQLCipher 4.9.0, with no setting but the key.
test("a file that SQLCipher itself wrote opens, natively and in the sandbox", () =>
  inFolder(async ({ path }) => {
    const db = join(path, "theirs.sqlite");
    copyFileSync(new URL("../../../fixtures/sqlcipher-4.sqlite", import.meta.url), db);
    const adopted = 'type Note @table(name: "Note") { id: ID!  text: String }';
    for (const sandbox of [true, false]) {
      await using engine = await openEngine({ schema: adopted, db, key: "öpen sesame", sandbox });
      assert.equal(await engine.execute('{ readNote(input: { text: { eq: "marmalade" } }) { id } }'), FOUND);
    }
  }));

test("a key that cannot be used is refused", () =>
  inFolder(async ({ path }) => {
    const db = join(path, "plain.sqlite");
    await create({ db });
    for (const [options, message] of [
      [{ db, key: KEY }, "this database is not encrypted"],
      [{ db, key: KEY, sandbox: true }, "this database is not encrypted"],
      [{ db, key: "" }, '"key" takes a passphrase'],
      [{ db, key: new Uint8Array(31) }, '"key" takes a passphrase'],
      [{ db: "postgres://localhost/none", key: KEY }, "A key encrypts an SQLite file"],
    ])
      assert.match((await rejection(search(options))).message, message);
  }));

test.run();
