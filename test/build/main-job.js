import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as assert from "uvu/assert";

// The schema and the hooks are chosen to load the libraries that are imported on first use.
const SCHEMA =
  "type Writer { id: ID!  email: Email  notes: [Note!]! } type Note { id: ID!  title: String  writer: Writer }";
const HOOKS = `export default { Note: { beforeCreate: (input: any) => ({ ...input, title: input.title + "!" }) } }`;
const ROWS = { Writer: [{ id: "w", email: "w@example.com" }] };
const CREATE = `mutation { createNote(input: { title: "hi", writer: { connect: "w" } }) { title writer { email } } }`;
const CREATED = { data: { createNote: [{ title: "hi!", writer: { email: "w@example.com" } }] } };
const SECRET = "a secret of more than thirty-two bytes";

const LOADERS = {
  mjs: `import { openEngine } from "sdlite"; import { connectPort, servePort } from "sdlite/port"; import { graphql } from "graphql";`,
  cjs: `const { openEngine } = require("sdlite"), { connectPort, servePort } = require("sdlite/port"), { graphql } = require("graphql");`,
};

const PROGRAM = `
  const [schema, hooks, load, create, jwtSecret] = ${JSON.stringify([SCHEMA, HOOKS, ROWS, CREATE, SECRET])};
  async function job(sandbox) {
    const parent = await openEngine({ schema, hooks, load, jwtSecret, sandbox });
    const engine = await parent.fork();
    const { port1, port2 } = new MessageChannel();
    servePort(engine, port1);
    const created = await connectPort(port2).execute(create);
    port1.close();
    await engine.seed({ count: 2 });
    const counted = await graphql({ schema: engine.schema, source: "{ aggregateNote { count } }" });
    const { status } = await engine.fetch("/graphql?query={__typename}", { headers: { authorization: "Bearer a.b.c" } });
    await Promise.all([engine.close(), parent.close()]);
    return [created, counted, status];
  }
  async function slowJob() {
    const Note = Array.from({ length: 60 }, () => ({ writer: "w" }));
    const db = "slow-" + process.pid + ".sqlite";
    const engine = await openEngine({ schema, db, load: { ...load, Note }, timeout: 120000 });
    let threadStatus;
    process.on("worker", (thread) => thread.on("exit", (status) => (threadStatus = status)));
    await engine.execute("{ readWriter { notes { writer { notes { writer { notes { title } } } } } } }");
    await engine.close();
    await new Promise(setImmediate);
    return threadStatus;
  }
  Promise.all([job(false), job(true), slowJob()]).then((results) => console.log(JSON.stringify(results)));`;

/** Uses the library on both stores and with a reader thread, by import and by require, in a project that has it installed. */
export function checkLibrary(project, node) {
  const expected = [CREATED, { data: { aggregateNote: { count: 3 } } }, 401];
  for (const [extension, loader] of Object.entries(LOADERS)) {
    writeFileSync(join(project, `job.${extension}`), loader + PROGRAM);
    // As under Jest, no ES module can be required.
    const args = ["--no-experimental-require-module", `job.${extension}`];
    assert.equal(JSON.parse(execFileSync(node, args, { cwd: project, encoding: "utf8" })), [
      expected,
      expected,
      0,
    ]);
  }
}

/** Serves a schema with rows and hooks, and runs the commands that have libraries of their own. */
export async function checkCommand([program, ...first], env = process.env) {
  const cwd = mkdtempSync(join(tmpdir(), "sdlite-job-"));
  const files = {
    "app.graphql": SCHEMA,
    "hooks.ts": HOOKS,
    "rows.json": JSON.stringify(ROWS),
    "notes.csv": "id,title\nn,csv\n",
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const run = (...args) =>
    execFileSync(program, [...first, ...args], { cwd, env, encoding: "utf8", stdio: "pipe" });

  const options = ["--port", "0", "--load", "rows.json", "--hooks", "hooks.ts", "--jwt-secret", SECRET];
  const server = spawn(program, [...first, "serve", "app.graphql", ...options], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const closed = once(server, "close");
  try {
    const url = /http:\S+/.exec(await Promise.race([once(server.stdout, "data"), closed]))[0];
    const token = run("token", "--sub", "w", "--jwt-secret", SECRET).trim();
    const headers = { "content-type": "application/json", authorization: `Bearer ${token}` };
    assert.equal(
      await (await fetch(url, { method: "POST", headers, body: JSON.stringify({ query: CREATE }) })).json(),
      CREATED,
    );
    assert.is((await fetch(new URL("/studio/browse.js", url), { method: "HEAD" })).status, 200);

    const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws");
    await once(socket, "open");
    socket.send('{"type":"connection_init"}');
    assert.is(JSON.parse((await once(socket, "message"))[0].data).type, "connection_ack");
    socket.close();

    run("import", "app.graphql", "notes.csv", "--type", "Note");
    run("seed", "app.graphql", "--count", "2");
    assert.is(
      run("query", "app.graphql", "{ aggregateNote { count } }", "--sandbox").trim(),
      '{"data":{"aggregateNote":{"count":4}}}',
    );
  } finally {
    server.kill();
    await closed;
    rmSync(cwd, { recursive: true });
  }
}
