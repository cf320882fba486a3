// The built package in a project of its own, which has only the declared dependencies. install.js does it by npm.
import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { publint } from "publint";
import { test } from "uvu";
import * as assert from "uvu/assert";
import packageJson from "../../package.json" with { type: "json" };
import { withPage } from "../support/browser.js";
import { checkCommand, checkLibrary } from "./main-job.js";

const root = join(import.meta.dirname, "../..");
const project = mkdtempSync(join(tmpdir(), "sdlite-package-"));
const installed = join(project, "node_modules/sdlite");

test.before(() => {
  execFileSync(process.execPath, [join(root, "build/package.ts"), join(installed, "dist/package")]);
  for (const name of ["package.json", "LICENSE"]) cpSync(join(root, name), join(installed, name));
  for (const name of Object.keys({ ...packageJson.dependencies, ...packageJson.peerDependencies }).concat(
    "@urql/core",
  )) {
    mkdirSync(dirname(join(project, "node_modules", name)), { recursive: true });
    symlinkSync(join(root, "node_modules", name), join(project, "node_modules", name));
  }
});
test.after(() => rmSync(project, { recursive: true }));

test("publint finds nothing", async () => {
  assert.equal((await publint({ pkgDir: installed, pack: false })).messages, []);
});

test("the library runs the main job by import and by require", () => checkLibrary(project, process.execPath));

test("the sdlite command runs the main job", () =>
  checkCommand([process.execPath, join(installed, packageJson.bin.sdlite)]));

test("the types follow a typed document, for import and for require, with no types of Node", () => {
  const source = `
    import type { DocumentNode, TypedQueryDocumentNode } from "graphql";
    import { openEngine, type Engine } from "sdlite";
    import { connectPort, servePort } from "sdlite/port";
    type Note = { getNote: { rank: number } };
    declare const typed: DocumentNode & { __apiType?: (variables: { id: string }) => Note };
    declare const typedQuery: TypedQueryDocumentNode<Note, { id?: string }>;
    export async function use(port: MessagePort, worker: Worker) {
      await using engine: Engine = await openEngine({ schema: "" });
      const ranks: (number | undefined)[] = [
        (await engine.execute(typed, { id: "a" })).data?.getNote.rank,
        (await engine.execute(typedQuery)).data?.getNote.rank,
        (await engine.execute<Note>("{}")).data?.getNote.rank,
        (await connectPort(worker).execute(typed, { id: "a" })).data?.getNote.rank,
        await engine.transaction(async (tx) => (await tx.execute(typed, { id: "a" })).data?.getNote.rank),
      ];
      for await (const { data } of engine.subscribe(typed, { id: "a" })) ranks.push(data?.getNote.rank);
      servePort(engine, port, { auth: (asked) => asked });
      const client: typeof fetch = engine.fetch;
      // @ts-expect-error: a required variable is missing
      await engine.execute(typed);
      // @ts-expect-error: a variable has the wrong type
      await engine.execute(typed, { id: 1 });
      // @ts-expect-error: no such field was selected
      (await engine.execute(typed, { id: "a" })).data?.getNote.title;
    }`;
  const files = ["use.mts", "use.cts"];
  for (const name of files) writeFileSync(join(project, name), source);
  const options = [
    "--noEmit",
    "--strict",
    "--module",
    "node16",
    "--target",
    "es2022",
    "--skipDefaultLibCheck",
  ];
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const { stdout, status } = spawnSync(process.execPath, [tsc, ...options, ...files], {
    cwd: project,
    encoding: "utf8",
  });
  assert.equal([stdout, status], ["", 0]);
});

/** Bundles some modules as a web app would, with no settings for SDLite, and opens a page that runs `page.js`. */
async function inBrowser(modules, use) {
  for (const [name, source] of Object.entries(modules)) writeFileSync(join(project, name), source);
  const settings = {
    absWorkingDir: project,
    bundle: true,
    format: "esm",
    splitting: true,
    write: false,
    outdir: "/",
  };
  const { outputFiles } = await build({ ...settings, entryPoints: Object.keys(modules) });
  const server = createServer(({ url }, response) => {
    const script = outputFiles.find(({ path }) => path === url);
    response.setHeader("content-type", script ? "text/javascript" : "text/html");
    response.end(
      script?.contents ??
        '<ul></ul><form><input><input type="file"><button>Add</button></form><script type="module" src="/page.js"></script>',
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    await withPage(async (page) => {
      const logged = [];
      page.on("console", (message) => logged.push(message.text()));
      await page.goto(`http://127.0.0.1:${server.address().port}/`);
      await use(page);
      assert.equal(logged, []);
    });
  } finally {
    server.close();
  }
}

test("in Chromium, the library runs in a page, and in a worker behind sdlite/port", () => {
  const modules = {
    "page.js": `
      import { openEngine } from "sdlite";
      import { connectPort } from "sdlite/port";
      import { openSharedEngine } from "sdlite/browser";
      Object.assign(window, { openEngine, connectPort, openSharedEngine });`,
    "worker.js": `
      import { openEngine } from "sdlite";
      import { servePort } from "sdlite/port";
      onmessage = async ({ data, ports: [port] }) => servePort(await openEngine(data), port);`,
  };
  return inBrowser(modules, async (page) => {
    const results = await page.evaluate(async () => {
      const schema = "type Note { id: ID!  title: String @search  by: Email }";
      const hooks = `export default { Note: { beforeCreate: (input: any) => ({ ...input, title: "on " + input.id }) } }`;
      const create = (id) => `mutation { createNote(input: { id: "${id}", by: "a@example.com" }) { title } }`;
      await using engine = await window.openEngine({ schema, hooks });
      await engine.transaction((tx) => tx.execute(create("moss")));
      await using fork = await engine.fork();
      await fork.seed({ count: 2 });

      const { port1, port2 } = new MessageChannel();
      new Worker("/worker.js", { type: "module" }).postMessage({ schema, db: await engine.snapshot() }, [
        port2,
      ]);
      const client = window.connectPort(port1);
      const live = client.subscribe("subscription { readNote { id } }");
      const first = await live.next();
      await client.execute(create("oak"));
      const shared = await window.openSharedEngine({ schema, db: "opfs:notes" });
      await using club = await window.openEngine({
        schema: "type Member @accounts { id: ID!  email: Email! }",
      });
      const query = `mutation { signUp(input: { email: "a@example.com" }, password: "a long way home", cookie: true) { token } }`;
      const headers = { "content-type": "application/json" };
      const signedUp = await club.fetch("/graphql", {
        method: "POST",
        headers,
        body: JSON.stringify({ query }),
      });

      return {
        cookie: [
          (await signedUp.json()).errors[0].extensions.code,
          await club.execute("{ readMember { id } }"),
        ],
        shared: await shared.execute("{ readNote { id } }"),
        found: await (await engine.fetch('/graphql?query={ readNote(search: "moss") { title } }')).json(),
        seeded: await fork.execute("{ aggregateNote { count } }"),
        live: [first.value.data, (await live.next()).value.data],
        file: await window.openEngine({ schema, db: "notes.sqlite" }).catch((error) => error.message),
      };
    });
    assert.equal(results, {
      cookie: ["BAD_USER_INPUT", { data: { readMember: [] } }],
      shared: { data: { readNote: [] } },
      found: { data: { readNote: [{ title: "on moss" }] } },
      seeded: { data: { aggregateNote: { count: 3 } } },
      live: [{ readNote: [{ id: "moss" }] }, { readNote: [{ id: "moss" }, { id: "oak" }] }],
      file: "A browser has no files. Give db the bytes of a database, and load the rows themselves.",
    });
  });
});

test("the Electron example's schema and renderer work in Chromium, with the page as their host", () => {
  const example = (name) => readFileSync(join(root, "examples/electron", name), "utf8");
  const modules = {
    "renderer.js": example("renderer.js"),
    "page.js": `
      import { openEngine } from "sdlite";
      import { servePort } from "sdlite/port";
      await import("./renderer.js");
      const { port1, port2 } = new MessageChannel();
      servePort(await openEngine({ schema: ${JSON.stringify(example("schema.graphql"))} }), port1);
      postMessage("engine-port", "*", [port2]);
      document.title = "ready";`,
  };
  return inBrowser(modules, async (page) => {
    await page.waitForFunction(
      () => document.title === "ready" && !document.querySelector("button").disabled,
    );
    await page.fill("input", "<b>water</b> the fern");
    await page.setInputFiles("[type=file]", {
      name: "fern.png",
      mimeType: "image/png",
      buffer: Buffer.of(1),
    });
    await page.click("button");
    assert.match(await page.getAttribute("li img", "src"), /^\/files\/picture\//);
    assert.is(await page.textContent("li"), "<b>water</b> the fern");
  });
});

test.run();
