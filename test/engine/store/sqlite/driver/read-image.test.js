import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../../engine/index.ts";
import { readImage } from "../../../../../engine/store/sqlite/driver/read-image.ts";
import { openWasmDriver } from "../../../../../engine/store/sqlite/driver/wasm-driver.ts";
import { inFolder } from "../../../../support/cli.js";

const schema = "type Note { id: ID! }";
const cwd = import.meta.dirname;

async function valueIn(path, query) {
  const driver = await openWasmDriver(await readImage(path));
  try {
    return driver.prepare(query).value([]);
  } finally {
    driver.close();
  }
}

const contentsOf = (folder) =>
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "base64")]);

test("a sandbox starts from the latest commit of a file in use, and changes nothing on disk", () =>
  inFolder(async ({ path, file, run }) => {
    await using engine = await openEngine({ schema, db: join(path, "notes.sqlite") });
    await engine.load({ Note: [{ id: "a" }] });
    file("notes.graphql", schema);
    const before = contentsOf(path);
    assert.ok(before.some(([name, content]) => name.endsWith("-wal") && content.length > 0));

    const operation = `mutation { deleteNote(input: { id: "a" }) { id } }`;
    const { stdout } = run(["query", "notes.graphql", operation, "--sandbox"]);
    assert.is(stdout, '{"data":{"deleteNote":[{"id":"a"}]}}\n');
    assert.equal(contentsOf(path), before);
  }));

test("a sandbox loads no native code, and makes no file where there is none", () =>
  inFolder(({ path }) => {
    const script = `
      process.dlopen = () => { throw new Error("native code"); };
      const { openEngine } = await import("../../../../../engine/index.ts");
      const engine = await openEngine({ schema: "${schema}", sandbox: true, db: process.argv[1] });
      console.log(JSON.stringify(await (await engine.fork()).execute("{ readNote { id } }")));`;
    const args = ["--input-type=module", "-e", script, join(path, "none.sqlite")];
    const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
    assert.equal([stdout, stderr, readdirSync(path)], ['{"data":{"readNote":[]}}\n', "", []]);
  }));

test("of a log, only whole commits count: not a torn frame, an open transaction or frames of an earlier round", () =>
  inFolder(async ({ path }) => {
    const [file, copy, link] = ["a.db", "b.db", "c.db"].map((name) => join(path, name));
    const writer = new Database(file);
    writer.exec(`pragma journal_mode = wal; pragma cache_size = 1; create table t (n, filler);
      insert into t values (1, zeroblob(200000)); pragma wal_checkpoint(restart);
      update t set n = 2, filler = null; vacuum; update t set n = 3`);
    symlinkSync(file, link);
    assert.is(await valueIn(link, "select group_concat(n) from t"), "3");

    writer.exec("pragma wal_checkpoint(truncate); update t set n = 4; update t set n = 5");
    copyFileSync(file, copy);
    const log = readFileSync(`${file}-wal`);
    log[log.length - 1] ^= 1;
    writeFileSync(`${copy}-wal`, log);
    assert.is(await valueIn(copy, "select group_concat(n) from t"), "4");

    writer.exec("begin; insert into t values (6, zeroblob(200000))");
    assert.is(await valueIn(file, "select group_concat(n) from t"), "5");
    writer.close();
  }));

for (const mode of ["wal", "delete"]) {
  test(`a file that another process keeps writing is read whole, in ${mode} mode`, () =>
    inFolder(async ({ path }) => {
      const file = join(path, "a.db");
      const script = `
        const db = new (require("better-sqlite3"))(process.argv[1]);
        db.exec(\`pragma journal_mode = ${mode}; pragma synchronous = off; pragma wal_autocheckpoint = 200;
          create table t as with recursive r (i) as (values (1) union all select i + 1 from r limit 50)
          select 0 as n, zeroblob(3000) from r\`);
        console.log("ready");
        setInterval(() => db.exec("update t set n = n + 1"), 2);`;
      const child = spawn(process.execPath, ["-e", script, file], { cwd });
      try {
        await once(child.stdout, "data");
        for (const seen = new Set(); seen.size < 40;) {
          const versions = await valueIn(file, "select group_concat(distinct n) from t");
          assert.match(versions, /^\d+$/);
          seen.add(versions);
        }
      } finally {
        child.kill();
        await once(child, "close");
      }
    }));
}

test("reading a file leaves this process's own lock on it in place", () =>
  inFolder(async ({ path }) => {
    const db = join(path, "a.db");
    await using engine = await openEngine({ schema, db });
    await (await openEngine({ schema, db, sandbox: true })).close();
    // A connection that finds itself the last one removes the log as it closes.
    const script = `new (require("better-sqlite3"))(process.argv[1]).exec("select * from sqlite_schema").close()`;
    assert.is(spawnSync(process.execPath, ["-e", script, db], { cwd }).status, 0);
    assert.ok(readdirSync(path).includes("a.db-wal"));
    await engine.close();
  }));

test("what is not a database is refused by name", () =>
  inFolder(({ file, run }) => {
    file("notes.graphql", schema);
    file("notes.txt", "shopping");
    const refusal = (db) => run(["query", "notes.graphql", "{ __typename }", "--sandbox", "--db", db]).stderr;
    assert.is(
      refusal("notes.txt"),
      "notes.txt is not an SQLite database. Check --db. If it is encrypted, give its key.\n",
    );
    assert.is(refusal("."), ". is a folder. Give --db a file.\n");
  }));

test.run();
