// Builds what npm publishes into dist/package, or into the folder that is its argument.
import { chmodSync, copyFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build, type BuildOptions } from "esbuild";
import packageJson from "../package.json" with { type: "json" };
import { forBrowser } from "./for-browser.ts";
import { licencesOf } from "./licences.ts";
import { prismaParser } from "./prisma-parser.ts";
import { inRoot, READER_MAIN } from "./root.ts";
import { buildStudio } from "./studio.ts";
import { writeTypes } from "./types.ts";
import { WASM_FILES } from "./wasm-files.ts";

/** These have no CommonJS build, and Jest cannot require an ES module. */
const ONLY_ESM = ["@faker-js/faker", "@sqlite.org/sqlite-wasm", "jose"];
/** These find their WebAssembly by URL, which works under few bundlers. */
const WITH_WASM = [
  "@sqlite.org/sqlite-wasm",
  "@jitl/quickjs-wasmfile-release-sync",
  "quickjs-emscripten-core",
];

const out = resolve(process.argv[2] ?? inRoot("dist/package"));
const entries = { index: "engine/index.ts", port: "engine/library/port/index.ts" };
const dependencies = Object.keys({ ...packageJson.dependencies, ...packageJson.peerDependencies });

/** Gives the paths of what went in. */
async function bundle(inside: readonly string[], options: BuildOptions): Promise<string[]> {
  const { metafile } = await build({
    absWorkingDir: inRoot(),
    bundle: true,
    target: "es2023",
    external: dependencies.filter((name) => !inside.includes(name)),
    logLevel: "warning",
    ...options,
    plugins: [prismaParser, ...(options.plugins ?? [])],
    metafile: true,
  });
  return Object.keys(metafile.inputs);
}

rmSync(out, { recursive: true, force: true });
const inputs = await Promise.all([
  bundle([], {
    entryPoints: { ...entries, "reader-main": READER_MAIN, cli: "engine/cli/executable.ts" },
    outdir: join(out, "esm"),
    platform: "node",
    format: "esm",
    splitting: true,
  }),
  bundle(ONLY_ESM, {
    entryPoints: { ...entries, "reader-main": READER_MAIN },
    outdir: join(out, "cjs"),
    outExtension: { ".js": ".cjs" },
    platform: "node",
    format: "cjs",
    supported: { "dynamic-import": false },
    inject: ["build/module-url.ts"],
    define: { "import.meta.url": "moduleUrl" },
  }),
  bundle(WITH_WASM, {
    entryPoints: { ...entries, index: "engine/browser.ts" },
    outdir: join(out, "browser"),
    platform: "browser",
    format: "esm",
    splitting: true,
    plugins: [forBrowser],
    // Otherwise the next bundler would look for files that nothing loads.
    define: { "import.meta.url": '"file:///sdlite"' },
  }),
]);

copyFileSync(WASM_FILES["sqlite3.wasm"], join(out, "cjs/sqlite3.wasm"));
chmodSync(join(out, "esm/cli.js"), 0o755);
writeFileSync(join(out, "licences.txt"), licencesOf(inputs.flat()));
writeTypes(Object.values(entries), join(out, "types"));
await buildStudio(join(out, "esm/studio"));
