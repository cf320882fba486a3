// The built package under the real Jest, Vitest, Vite and esbuild, and on graphql 17, all from test/runners.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bundlePackage } from "../../build/bundle-package.ts";
import { mockEngine } from "../../engine/index.ts";
import { routeTo } from "../../examples/mock/route-to.js";
import packageJson from "../../package.json" with { type: "json" };
import { withPage } from "../support/browser.js";
import { installRunners, RUNNERS } from "../support/runners.js";

const root = join(import.meta.dirname, "../..");
const folder = mkdtempSync(join(tmpdir(), "sdlite-runners-"));
const project = join(folder, "project");
const write = (name, text) => writeFileSync(join(project, name), text);

function link(from, name) {
  const path = join(project, "node_modules", name);
  mkdirSync(dirname(path), { recursive: true });
  if (!existsSync(path)) symlinkSync(join(from, "node_modules", name), path);
}

function node(args, cwd = project) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    encoding: "utf8",
    timeout: 240_000,
    env: { ...process.env, NO_COLOR: "1" },
  });
  assert.is(status, 0, stdout + stderr);
  return stdout + stderr;
}

test.before(async () => {
  installRunners();
  await bundlePackage(join(project, "node_modules/sdlite/dist/package"));
  cpSync(join(root, "package.json"), join(project, "node_modules/sdlite/package.json"));
  cpSync(join(root, "examples/mock"), project, { recursive: true });
  cpSync(join(RUNNERS, "uses.cjs"), join(project, "uses.cjs"));
  for (const name of Object.keys(packageJson.dependencies)) link(root, name);
  for (const name of readdirSync(join(RUNNERS, "node_modules"))) if (!/^[.@]/.test(name)) link(RUNNERS, name);
  write("package.json", '{ "type": "module" }');
  write(
    "main.js",
    `import * as sdlite from "sdlite"; import uses from "./uses.cjs"; uses.use(sdlite, true).then(() => console.log("done"));`,
  );
});
test.after(() => rmSync(folder, { recursive: true }));

const BOTH_STORES = `for (const sandbox of [false, true]) test("sandbox: " + sandbox, () => uses.use(sdlite, sandbox), 200_000);`;

test("it works under Jest, in node and in jsdom", () => {
  for (const name of ["node", "jsdom"])
    write(
      `${name}.jest.cjs`,
      `/** @jest-environment ${name} */\nconst sdlite = require("sdlite"), uses = require("./uses.cjs");\n${BOTH_STORES}`,
    );
  const config = JSON.stringify({
    testMatch: ["**/*.jest.cjs"],
    moduleFileExtensions: ["js", "cjs", "json", "node"],
    transform: {},
  });
  assert.match(
    node(["node_modules/jest/bin/jest.js", "--runInBand", "--no-watchman", "--config", config]),
    "4 passed, 4 total",
  );
});

test("it works under Vitest, in node and in jsdom, and the example's tests pass there", () => {
  for (const name of ["node", "jsdom"])
    write(
      `${name}.spec.js`,
      `// @vitest-environment ${name}\nimport { test } from "vitest"; import * as sdlite from "sdlite"; import * as uses from "./uses.cjs";\n${BOTH_STORES}`,
    );
  write(
    "vitest.config.js",
    "export default { cacheDir: '.cache', test: { testTimeout: 200_000, hookTimeout: 200_000, cache: false } }",
  );
  assert.match(node(["node_modules/vitest/vitest.mjs", "run"]), "6 passed (6)");
});

test("bundled whole by esbuild or by Vite, it runs where no package is installed", async () => {
  for (const [format, name] of [
    ["esm", "main.mjs"],
    ["cjs", "main.cjs"],
  ]) {
    await build({
      absWorkingDir: project,
      entryPoints: ["main.js"],
      bundle: true,
      platform: "node",
      format,
      outfile: join(folder, name),
      logLevel: "error",
    });
    assert.is(node([name], folder), "done\n");
  }
  write(
    "whole.config.js",
    `export default {
      ssr: { noExternal: /./ },
      build: {
        ssr: "main.js", target: "esnext", outDir: "../vite", commonjsOptions: { include: /node_modules|uses/ },
        rollupOptions: { output: { entryFileNames: "main.mjs", chunkFileNames: "[hash].mjs" } },
      },
    }`,
  );
  node(["node_modules/vite/bin/vite.js", "build", "--config", "whole.config.js"]);
  assert.is(node(["vite/main.mjs"], folder), "done\n");
});

test("Playwright's routing puts a mock behind the example's page", async () => {
  const example = (name) => readFileSync(join(project, name), "utf8");
  await using engine = await mockEngine({
    schema: example("api.graphql"),
    load: { viewer: { login: "ann" }, Ticket: [] },
  });
  await withPage(async (page) => {
    const body = `<body><script type="module">${example("board.js")}; showBoard(document.body)</script>`;
    await page.route("https://board.example/", (route) => route.fulfill({ contentType: "text/html", body }));
    await routeTo(page, "https://api.tracker.example/**", engine);
    await page.goto("https://board.example/");
    await page.fill("input", "Dark mode");
    await page.click("button");
    assert.is(await page.textContent("li"), "Dark mode by ann");
  });
});

test("the tests of selections, of other servers and of mocks pass on graphql 17", () => {
  const preload = ["--import", join(root, "test/support/graphql-17.js")];
  assert.match(
    node([...preload, "-e", `import("graphql").then(({ version }) => console.log(version))`], root),
    /^17\./,
  );
  for (const file of [
    "execute/read/selections.stores",
    "library/graphql-schema/executable-schema",
    "mock/writes",
  ])
    node([...preload, `test/engine/${file}.test.js`], root);
});

test("another version of graphql is refused at once", () => {
  const old = `const graphql = require("graphql");
    require.cache[require.resolve("graphql")].exports = { ...graphql, version: "15.8.0", versionInfo: { major: 15, minor: 8 } };
    require("sdlite").openEngine({ schema: "type Note { id: ID! }" }).catch((error) => console.log(error.message));`;
  write("old.cjs", old);
  assert.match(node(["old.cjs"]), "SDLite needs graphql 16.9 or later, or 17, but 15.8.0 is installed.");
});

test.run();
