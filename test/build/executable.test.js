import { execFile, execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, copyFileSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../support/cli.js";
import { checkCommand } from "./main-job.js";

const root = join(import.meta.dirname, "../..");
const engine = join(root, "dist/engine");
const build = (...args) =>
  spawnSync(process.execPath, [join(root, "build/executable.ts"), ...args], { encoding: "utf8" });

/** Starts a server, and gives it the lines that it prints for the length of one function. */
async function whileRunning([program, ...args], options, use) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "inherit"], ...options });
  const closed = once(child, "close");
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  async function printed(pattern) {
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      if (pattern.test(line.value)) return pattern.exec(line.value);
    }
    throw new Error(`Nothing like ${pattern} was printed.`);
  }
  try {
    await use(printed);
  } finally {
    child.kill();
  }
  assert.is((await closed)[0], 0);
}

const post = async (url, body) =>
  (await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body })).json();

test.before(() => {
  // A full run has built it already.
  if (!process.env.TEST_ENGINE) assert.is(build().status, 0);
});

test("it runs the main job with an empty environment", () => checkCommand([engine], {}));

test("it ignores NODE_OPTIONS", () =>
  checkCommand([engine], { NODE_OPTIONS: "--require ./a-tracer-of-another-project.cjs" }));

test("two at once, alone in a read-only folder, leave no file anywhere", () =>
  inFolder(async ({ path, file }) => {
    const [alone, temporary] = ["alone", "temporary"].map((name) => join(path, name));
    for (const folder of [alone, temporary]) mkdirSync(folder);
    const args = ["query", file("a.graphql", "type A { id: ID! }"), "{ readA { id } }", "--db", ":memory:"];
    copyFileSync(engine, join(alone, "engine"));
    // Root may write anywhere, so it runs them as nobody.
    const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
    for (const [folder, mode] of [
      [path, 0o755],
      [alone, 0o555],
      [temporary, 0o777],
    ])
      chmodSync(folder, mode);

    const environments = [{}, { TMPDIR: temporary }, { TMPDIR: temporary }, { TMPDIR: alone }];
    const runs = environments.map((env) =>
      promisify(execFile)("./engine", args, { cwd: alone, env, ...user }),
    );
    const outputs = await Promise.all(runs).finally(() => chmodSync(alone, 0o755));
    for (const output of outputs)
      assert.equal({ ...output }, { stdout: '{"data":{"readA":[]}}\n', stderr: "" });
    assert.equal([readdirSync(alone), readdirSync(temporary)], [["engine"], []]);
  }));

test("npm start's script serves the example, and the query that it prints works", () =>
  whileRunning([process.execPath, join(root, "build/start.ts"), "--port", "0"], {}, async (printed) => {
    const [, url, body] = await printed(/curl (\S+) .* -d '(.*)'/);
    const { data, errors } = await post(url, body);
    assert.equal([data.readPost.length, errors], [3, undefined]);
  }));

test("an app holds its schema, hooks and data, keeps its database in the working folder, and starts workers", () =>
  inFolder(async ({ path, file }) => {
    file("shop/items.graphql", "type Item { id: ID!  name: String  shelf: Shelf }");
    file("shop/more/shelves.graphql", Buffer.from("\uFEFFtype Shelf { id: ID! }", "utf16le"));
    file(
      "shop/hooks.ts",
      `export default { Item: { afterRead: (row: any) => ({ ...row, name: row.name + "!" }) } }`,
    );
    file(
      "shop/rows.json",
      '{ "Item": [{ "id": "i", "name": "pot", "shelf": "s" }], "Shelf": [{ "id": "s" }] }',
    );
    const cwd = join(path, "elsewhere");
    const app = join(cwd, "app");
    const { status, stdout, stderr } = build("--app", join(path, "shop"), "--out", app);
    assert.equal([status, stdout, stderr], [0, "", `Built ${app}\n`]);

    const query = "{ readItem { name shelf { id } } }";
    const expected = { data: { readItem: [{ name: "pot!", shelf: { id: "s" } }] } };
    await whileRunning([app], { cwd, env: { ENGINE_PORT: "0", ENGINE_WORKERS: "2" } }, async (printed) => {
      assert.equal(await post((await printed(/http:\S+/))[0], JSON.stringify({ query })), expected);
    });
    assert.equal(JSON.parse(execFileSync(app, ["query", query], { cwd, env: {} })), expected);
    assert.equal(readdirSync(cwd), ["app", "app.licences.txt", "shop.sqlite"]);
  }));

test("a fault in the app or an unknown target stops the build with one plain message", () =>
  inFolder(({ path, file }) => {
    file("app/schema.graphql", "type Item { id: ID!  name: Strng }");
    const broken = build("--app", join(path, "app"));
    assert.is(broken.status, 1);
    assert.match(broken.stderr, /^\S+schema\.graphql:1:28: error: .*Strng/);

    const { status, stderr } = build("--target", "amiga");
    assert.equal(
      [status, stderr],
      [1, '--target takes linux-x64, linux-arm64, win32-x64, darwin-x64, darwin-arm64, not "amiga".\n'],
    );
  }));

test.run();
