import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { readKey } from "../../../engine/cli/read-key.ts";
import { openEngine } from "../../../engine/index.ts";
import { inFolder, program, programArguments } from "../../support/cli.js";

const schema = "type Note { id: ID!  text: String @search }";
const KEY = new Uint8Array(32).fill(200);
const OTHER = new Uint8Array(32).fill(201);
const FOUND = { readNote: [{ id: "n1" }] };

async function search(db, key) {
  await using engine = await openEngine({ schema, db, key });
  return (await engine.execute(`{ readNote(search: "marmalade") { id } }`)).data;
}

function succeeding(folder) {
  return (line, options) => {
    const { status, stdout, stderr } = folder.run(line.split(" "), options);
    assert.is(status, 0, `${line}: ${stderr}`);
    return stdout;
  };
}

test("a key file is a passphrase however it was saved, or else 32 bytes", () =>
  inFolder(({ file }) => {
    let count = 0;
    const keyOf = (content) => readKey(file(`${++count}.key`, content));
    const wide = Buffer.from("\ufeffopen sesame é\r\n", "utf16le");
    assert.is(wide.length, 32);
    for (const saved of [
      "open sesame é",
      "open sesame é\n",
      "\ufeffopen sesame é\r\n\r\n",
      wide,
      Buffer.from(wide).swap16(),
    ])
      assert.is(keyOf(saved), "open sesame é");
    assert.is(keyOf("a".repeat(32)), "a".repeat(32));
    for (const bytes of [KEY, Uint8Array.of(255, 254, ...KEY.subarray(2))])
      assert.equal([...keyOf(bytes)], [...bytes]);
    for (const bad of ["", "\n", "two\nlines", KEY.subarray(1)])
      assert.throws(() => keyOf(bad), /must hold a passphrase on one line/);
  }));

test("workers get the key that the server read from a pipe", () =>
  inFolder(async ({ path, file, serve }) => {
    const pipe = join(path, "pipe");
    execFileSync("mkfifo", [pipe]);
    const starting = serve([file("app.graphql", schema), "--workers", "2", "--key-file", pipe]);
    await writeFile(pipe, KEY);
    const server = await starting;
    await server.post('mutation { createNote(input: { id: "n1", text: "marmalade" }) { id } }');
    assert.is(await server.stop(), 0);
    assert.equal(await search(join(path, "app.sqlite"), KEY), FOUND);
  }));

test("the commands take a key, and their copies of the database are encrypted", () =>
  inFolder(async (folder) => {
    const run = succeeding(folder);
    folder.file("app.graphql", schema.replace("}", "extra: String }"));
    folder.file("k", KEY);
    run("import app.graphql - --type Note --key-file k", { input: "id,text,extra\nn1,marmalade,lost\n" });
    run("backup app.graphql copy.sqlite --key-file k");
    folder.file("app.graphql", schema);
    run("migrate app.graphql --allow-data-loss --key-file k");
    assert.match(run("introspect copy.sqlite --key-file k"), "extra: String");
    const env = { ...process.env, ENGINE_KEY: `x'${Buffer.from(KEY).toString("hex")}'` };
    assert.match(run("export app.sqlite", { env }), "marmalade");

    const files = readdirSync(folder.path).filter((name) => name.endsWith(".sqlite"));
    assert.is(files.length, 3);
    for (const name of files)
      assert.not.match(readFileSync(join(folder.path, name), "latin1"), /marmalade|SQLite/);
    const empty = folder.run(["export", "app.graphql"], { env: { ...env, ENGINE_KEY: "" } });
    assert.match(empty.stderr, "ENGINE_KEY is empty");
  }));

test("rekey encrypts, changes the key and decrypts, and refuses a wrong key and a file in use", () =>
  inFolder(async (folder) => {
    const run = succeeding(folder);
    const db = join(folder.path, "app.sqlite");
    folder.file("a", KEY);
    folder.file("b", OTHER);
    new Database(db).exec("pragma page_size = 8192; vacuum").close();
    const engine = await openEngine({
      schema,
      db,
      load: { Note: [{ id: "n0" }, { id: "n1", text: "marmalade" }] },
    });
    await engine.execute(`mutation { deleteNote(id: "n0") { id } }`);
    assert.match(folder.run(["rekey", db, "--new-key-file", "a"]).stderr, "The database is in use");
    await engine.close();

    run("rekey app.graphql --new-key-file a");
    assert.equal(await search(db, KEY), FOUND);
    assert.match(folder.run(["rekey", db, "--key-file", "b", "--decrypt"]).stderr, "it is the wrong key");
    run("rekey app.graphql --key-file a", { env: { ...process.env, ENGINE_NEW_KEY: "a & b%20" } });
    assert.equal(await search(db, "a & b%20"), FOUND);
    run("rekey app.graphql --decrypt", { env: { ...process.env, ENGINE_KEY: "a & b%20" } });
    assert.equal(await search(db), FOUND);
    assert.equal(readdirSync(folder.path), ["a", "app.sqlite", "b"]);
  }));

test("a rekey that is killed while it copies leaves a whole database under one of the keys", () =>
  inFolder(async (folder) => {
    const db = join(folder.path, "app.sqlite");
    const filler = Array.from({ length: 20 }, (_, id) => ({ id: `f${id}`, text: " ".repeat(500_000) }));
    await (
      await openEngine({ schema, db, key: KEY, load: { Note: [{ id: "n1", text: "marmalade" }, ...filler] } })
    ).close();
    const line = [
      "rekey",
      db,
      "--key-file",
      folder.file("a", KEY),
      "--new-key-file",
      folder.file("b", OTHER),
    ];
    const child = spawn(program, [...programArguments, ...line]);
    const ended = once(child, "exit");
    while (child.exitCode === null && !existsSync(`${db}.rekey.partial`)) await sleep(1);
    child.kill("SIGKILL");
    await ended;

    if (existsSync(`${db}.rekey.partial`)) {
      assert.equal(await search(db, KEY), FOUND);
      assert.is(folder.run(line).status, 0);
    }
    assert.equal(await search(db, OTHER), FOUND);
    assert.equal(readdirSync(folder.path), ["a", "app.sqlite", "b"]);
  }));

test.run();
