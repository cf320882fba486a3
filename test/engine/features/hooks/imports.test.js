import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ownTexts } from "../../../../engine/features/hooks/modules/own-texts.ts";
import { inFolder } from "../../../support/cli.js";
import { withEngine } from "../../../support/engine.js";
import { withLog } from "../../../support/log.js";
import { rejection } from "../../../support/rejection.js";

const SCHEMA = "type Note { id: ID! }  type Query { run: JSON }";

/** Opens a project whose hooks are `hooks.ts`. */
function withFiles(files, use, prepare) {
  return inFolder(({ path, file }) => {
    for (const [name, text] of Object.entries(files)) file(name, text);
    prepare?.(path);
    const hooksName = join(path, "hooks.ts");
    const options = { hooks: readFileSync(hooksName, "utf8"), hooksName, hookTimeout: 30_000 };
    return withLog((log) => withEngine(SCHEMA, options, (client) => use(client, log, options)));
  });
}

test("hooks import their own files, however those are named and saved", () =>
  withFiles(
    {
      "hooks.ts": `import a, { twice } from "./lib/a.js"; import * as b from "./lib"; import data from "./data.json" with { type: "json" };
        import type { Missing } from "./missing";
        const { late } = await import("./lib/late.mjs");
        export default { Query: { run: () => [a, twice(2), b.viaCycle(), data.n, late] } };`,
      "lib/a.ts": `\uFEFFimport "./index";\r\nexport const twice = (n: number) => n * 2;\r\nexport default "a";`,
      "lib/index.js": `import { twice } from "./a"; export const viaCycle = () => twice(4);`,
      "lib/late.mjs": Buffer.from(`\uFEFFexport const late = "é";`, "utf16le"),
      "data.json": `{ "n": 7 }`,
    },
    async ({ is }, _log, { hooks, hooksName }) => {
      await is("{ run }", ["a", 4, 8, 7, "é"]);
      assert.is(ownTexts(hooksName, hooks).length, 5);
    },
  ));

test("hooks import packages of either module system, in their builds for browsers", () =>
  withFiles(
    {
      "hooks.ts": `import old, { name } from "old"; import { where } from "@new/one/part"; import isEmail from "validator/lib/isEmail";
        export default { Query: { run: () => [old(), name, where, isEmail("a@example.com"), isEmail("a")] } };`,
      "node_modules/old/package.json": `{ "name": "old", "main": "main", "browser": { "fs": false, "./node.js": "./web.js" } }`,
      "node_modules/old/main.js": `sloppy = require("./node"); try { require("absent") } catch {}
        module.exports = () => [sloppy, require("fs"), process.env.NODE_ENV]; Object.defineProperty(module.exports, "name", { value: "old" });`,
      "node_modules/old/node.js": `module.exports = "node"`,
      "node_modules/old/web.js": `module.exports = "web"`,
      "node_modules/@new/one/package.json": `{ "name": "@new/one", "exports": { "./*": { "node": "./no.js", "import": "./src/*.js" } }, "imports": { "#w": "./w.js" } }`,
      "node_modules/@new/one/src/part.js": `export*from"#w"`,
      "node_modules/@new/one/w.js": `const where="inner";export{where}`,
    },
    ({ is }) => is("{ run }", [["web", {}, "production"], "old", "inner", true, false]),
    (path) =>
      symlinkSync(
        join(import.meta.dirname, "../../../../node_modules/validator"),
        join(path, "node_modules/validator"),
      ),
  ));

test("a package that is required gives its CommonJS build, and one that is imported its module", () =>
  withFiles(
    {
      "hooks.ts": `import user from "user"; import imported from "dual";
        export default { Query: { run: () => [...user, imported()] } };`,
      "node_modules/user/package.json": `{ "name": "user" }`,
      "node_modules/user/index.js": `module.exports = [require("dual")(), require("older")()];`,
      "node_modules/dual/package.json": `{ "name": "dual", "exports": { "import": "./m.js", "default": "./c.js" } }`,
      "node_modules/older/package.json": `{ "name": "older", "module": "m.js", "main": "c.js" }`,
      ...Object.fromEntries(
        ["dual", "older"].flatMap((name) => [
          [`node_modules/${name}/m.js`, `export default () => "module";`],
          [`node_modules/${name}/c.js`, `module.exports = () => "CommonJS";`],
        ]),
      ),
    },
    ({ is }) => is("{ run }", ["CommonJS", "CommonJS", "module"]),
  ));

test("a project with no name has its own `imports`", () =>
  withFiles(
    {
      "package.json": `{ "private": true, "imports": { "#lib/*": "./lib/*.js" } }`,
      "hooks.ts": `import { run } from "#lib/run"; export default { Query: { run } };`,
      "lib/run.ts": `export const run = () => 7;`,
    },
    ({ is }) => is("{ run }", 7),
  ));

test("a failure names the imported file and its line", () =>
  withFiles(
    {
      "hooks.ts": `import { run } from "./lib/run.ts";\nexport default { Query: { run } };`,
      "lib/run.ts": `\nexport function run() {\n  throw new Error("Here.");\n}`,
    },
    async ({ fails }, log) => {
      await fails("{ run }", "HOOK_FAILED");
      assert.match(log[0], /Here\.\n +at run \(lib\/run\.ts:3:/);
    },
  ));

test("an import that cannot be had stops the engine, and says why", async () => {
  const refusal = async (specifier) =>
    (
      await rejection(
        withFiles(
          { "hooks.ts": `import "${specifier}"; export default {};`, ".env": "A=1", "bad.ts": "\nlet = ;" },
          () => {},
        ),
      )
    ).message;
  assert.match(await refusal("./nothing"), /cannot import "\.\/nothing": there is no such/);
  assert.match(await refusal("./.env"), /no such JavaScript, TypeScript or JSON file/);
  assert.match(await refusal("not-installed"), /Run npm install not-installed/);
  assert.match(await refusal("node:crypto"), /not in the sandbox. Use the global crypto.subtle/);
  assert.match(await refusal("https://example.com/a.js"), /neither a relative path nor a package/);
  assert.match(await refusal("./bad"), /bad\.ts:2/);
});

test("check compares hooks with the schema, and serve warns where there are none", () =>
  inFolder(async ({ file, run, serve }) => {
    file("schema.graphql", SCHEMA);
    file(
      "hooks.ts",
      `export default { jobs: { tidy() {} },
      schedules: { "0 3 * *": "tidy", "0 4 * * *": "tidi", "0 5 * * *": { job: "tidy", timeZone: "Mars" }, "0 0 30 2 *": "tidy" },
      routes: { "/a"() {}, "GET /health"() {}, "GET /*/a"() {} } };`,
    );
    const { status, stderr } = run(["check", "schema.graphql", "--hooks", "hooks.ts"]);
    assert.is(status, 1);
    const faults = [
      /"0 3 \* \*" is not valid/,
      /names no job. Did you mean .tidy/,
      /"0 5 .*" is not valid/,
      /never comes/,
    ];
    for (const fault of [...faults, /"\/a" is not\./, /is the engine's own/, /\* may only be the last/])
      assert.match(stderr, fault);

    const server = await serve(["schema.graphql"]);
    await server.stop();
    assert.match(server.output.stderr, /No hook answers Query.run.*--hooks/);
  }));

test.run();
