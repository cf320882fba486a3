import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import seaConfig from "../sea-config.json" with { type: "json" };

const FUSE = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2";
const root = resolve(import.meta.dirname, "..");
const { values } = parseArgs({ options: { out: { type: "string", default: join(root, "dist/engine") } } });

mkdirSync(dirname(values.out), { recursive: true });
const work = mkdtempSync(join(dirname(values.out), ".build-"));
try {
  const [main, output, config, binary] = ["engine.cjs", "engine.blob", "sea-config.json", "engine"].map(
    (name) => join(work, name),
  ) as [string, string, string, string];
  await build({
    entryPoints: [join(root, "engine/cli/executable.ts")],
    outfile: main,
    bundle: true,
    platform: "node",
    target: "node24",
    mainFields: ["module", "main"],
    external: ["pg-native"],
    define: { "import.meta.url": '"file:///engine"', "process.env.NODE_ENV": '"production"' },
    logLevel: "warning",
  });

  const assets = {
    "better_sqlite3.node": join(
      root,
      `node_modules/better-sqlite3/prebuilds/${process.platform}-${process.arch}.node`,
    ),
    "sqlite3.wasm": join(root, "node_modules/@sqlite.org/sqlite-wasm/dist/sqlite3.wasm"),
    "quickjs.wasm": join(
      root,
      "node_modules/@jitl/quickjs-wasmfile-release-sync/dist/emscripten-module.wasm",
    ),
  };
  writeFileSync(config, JSON.stringify({ ...seaConfig, main, output, assets }));
  execFileSync(process.execPath, ["--experimental-sea-config", config], {
    stdio: ["ignore", "ignore", "pipe"],
  });

  copyFileSync(process.execPath, binary);
  const { inject } = createRequire(import.meta.url)("postject") as {
    inject(file: string, name: string, data: Buffer, options: object): Promise<void>;
  };
  await inject(binary, "NODE_SEA_BLOB", readFileSync(output), {
    sentinelFuse: FUSE,
    machoSegmentName: "NODE_SEA",
  });
  renameSync(binary, values.out);
} finally {
  rmSync(work, { recursive: true });
}
