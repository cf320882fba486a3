import { join } from "node:path";
import { build, type BuildOptions } from "esbuild";
import packageJson from "../package.json" with { type: "json" };
import { embedWasm } from "./embed-wasm.ts";
import { embedWorker } from "./embed-worker.ts";
import { forBrowser } from "./for-browser.ts";
import { prismaParser } from "./prisma-parser.ts";
import { inRoot, READER_MAIN } from "./root.ts";

/** These have no CommonJS build, and Jest cannot require an ES module. */
const ONLY_ESM = ["@faker-js/faker", "@noble/hashes", "@sqlite.org/sqlite-wasm", "jose", "openid-client"];
/** These find their WebAssembly by URL, which works under few bundlers. */
const WITH_WASM = [
  "@sqlite.org/sqlite-wasm",
  "@jitl/quickjs-wasmfile-release-sync",
  "quickjs-emscripten-core",
];

export const ENTRIES = { index: "engine/index.ts", port: "engine/library/port/index.ts" };
/** Only browsers get this one. */
export const TABS_ENTRY = "engine/tabs.ts";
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

/** Writes the package's code, for import, for require and for browsers. Gives the paths of what went in. */
export async function bundlePackage(out: string): Promise<string[]> {
  const workerInputs: string[] = [];
  const inputs = await Promise.all([
    // jose is inside so that it too gets Node's own globals.
    bundle([...WITH_WASM, "jose"], {
      entryPoints: { ...ENTRIES, "reader-main": READER_MAIN, cli: "engine/cli/executable.ts" },
      outdir: join(out, "esm"),
      platform: "node",
      format: "esm",
      splitting: true,
      plugins: [embedWasm],
      inject: ["build/node-globals.ts"],
      // A bundler that turns this into CommonJS leaves `import.meta` empty.
      banner: {
        js: 'const moduleUrl = import.meta.url ?? process.getBuiltinModule("node:url").pathToFileURL(__filename).href;',
      },
      define: { "import.meta.url": "moduleUrl" },
    }),
    bundle([...ONLY_ESM, ...WITH_WASM], {
      entryPoints: { ...ENTRIES, "reader-main": READER_MAIN },
      outdir: join(out, "cjs"),
      outExtension: { ".js": ".cjs" },
      platform: "node",
      format: "cjs",
      supported: { "dynamic-import": false },
      plugins: [embedWasm],
      inject: ["build/module-url.ts", "build/node-globals.ts"],
      define: { "import.meta.url": "moduleUrl" },
    }),
    bundle(WITH_WASM, {
      entryPoints: { ...ENTRIES, index: "engine/browser.ts", tabs: TABS_ENTRY },
      outdir: join(out, "browser"),
      platform: "browser",
      format: "esm",
      splitting: true,
      plugins: [forBrowser, embedWasm, embedWorker(workerInputs)],
      // Otherwise the next bundler would look for files that nothing loads.
      define: { "import.meta.url": '"file:///sdlite"' },
    }),
  ]);

  return [...inputs.flat(), ...workerInputs];
}
