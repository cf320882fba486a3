// Builds the single executable: npm run build -- [--app DIR] [--target PLATFORM] [--out FILE]
import { execFileSync } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import seaConfig from "../sea-config.json" with { type: "json" };
import { bundleScripts } from "./bundle-scripts.ts";
import { licencesOf } from "./licences.ts";
import { HOST, nodeBinaries, type NodeBinaries } from "./node-binaries.ts";
import { inRoot } from "./root.ts";
import { buildStudio } from "./studio.ts";
import { WASM_FILES } from "./wasm-files.ts";

const FUSE = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2";
const ADDONS = {
  "better_sqlite3.node": "node_modules/better-sqlite3",
  "better_sqlite3_ciphers.node": "node_modules/better-sqlite3-multiple-ciphers",
};

try {
  const { values } = parseArgs({
    options: { app: { type: "string" }, target: { type: "string", default: HOST }, out: { type: "string" } },
  });
  // npm runs a script in the checkout, wherever it was called from.
  const [app, out] = [values.app, values.out].map(
    (path) => path && resolve(process.env.INIT_CWD ?? "", path),
  );
  await buildExecutable(values.target, app, out ?? defaultPath(values.target, app));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}

function defaultPath(target: string, app: string | undefined): string {
  const name = (app ? basename(app) : "engine") + (target.startsWith("win32") ? ".exe" : "");
  return inRoot("dist", app ? "apps" : "", target === HOST ? "" : target, name);
}

async function buildExecutable(target: string, app: string | undefined, out: string): Promise<void> {
  const appFiles = app ? await (await import("../engine/cli/app/app-assets.ts")).appAssets(app) : [];
  const node = nodeBinaries(target);

  mkdirSync(dirname(out), { recursive: true });
  const work = mkdtempSync(join(dirname(out), ".build-"));
  try {
    const folder = join(work, "assets");
    const scripts = await bundleScripts();
    const files = new Map([...scripts.files, ...appFiles]);
    for (const [name, path] of Object.entries(WASM_FILES)) files.set(name, readFileSync(path));
    for (const [name, from] of Object.entries(ADDONS))
      files.set(name, readFileSync(inRoot(from, `prebuilds/${addonFor(target)}.node`)));
    for (const [name, content] of files) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    const names = [
      ...files.keys(),
      ...(await buildStudio(join(folder, "studio"))).map((name) => `studio/${name}`),
    ];

    // Compiled code is good only for the kind of machine that compiled it.
    if (target === HOST) {
      // V8 takes a code cache only under the flags that it was made with.
      runQuietly(process.execPath, [...seaConfig.execArgv, inRoot("build/warm-up.ts"), folder]);
      names.push("scripts/engine.cache");
    }
    const blob = await makeBlob(
      node,
      work,
      Object.fromEntries(names.map((name) => [name, join(folder, name)])),
    );
    renameSync(inject(node, target, work, blob), out);
    writeFileSync(`${out}.licences.txt`, licencesOf([...scripts.inputs, ...Object.values(ADDONS)]));
    console.error(`Built ${out}`);
  } finally {
    rmSync(work, { recursive: true });
  }
}

function addonFor(target: string): string {
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return target === HOST && !header.glibcVersionRuntime ? target.replace("linux", "linuxmusl") : target;
}

async function makeBlob(node: NodeBinaries, work: string, assets: Record<string, string>): Promise<string> {
  await build({
    entryPoints: [inRoot("build/sea-main.ts")],
    outfile: join(work, seaConfig.main),
    bundle: true,
    platform: "node",
  });
  writeFileSync(join(work, "sea-config.json"), JSON.stringify({ ...seaConfig, assets }));
  runQuietly(node.host, ["--experimental-sea-config", "sea-config.json"], work);
  return join(work, seaConfig.output);
}

/** Gives the path of a copy of Node with the blob inside. */
function inject(node: NodeBinaries, target: string, work: string, blob: string): string {
  const binary = join(work, "binary");
  copyFileSync(node.target, binary);
  chmodSync(binary, 0o755);

  const signable = target.startsWith("darwin") && process.platform === "darwin";
  if (signable) runQuietly("codesign", ["--remove-signature", binary]);
  const options = ["--sentinel-fuse", FUSE, "--macho-segment-name", "NODE_SEA"];
  runQuietly(process.execPath, [
    inRoot("node_modules/postject/dist/cli.js"),
    binary,
    "NODE_SEA_BLOB",
    blob,
    ...options,
  ]);
  if (signable) runQuietly("codesign", ["--sign", "-", binary]);
  else if (target.startsWith("darwin"))
    console.error("macOS runs it only once it is signed. On a Mac: codesign --force --sign - FILE");
  return binary;
}

/** A tool's output is shown only if it fails. No `ENGINE_…` setting of the builder's reaches the warm-up. */
function runQuietly(program: string, args: string[], cwd?: string): void {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(ENGINE_|NODE_OPTIONS$)/.test(name)),
  );
  try {
    execFileSync(program, args, { cwd, env, stdio: "pipe" });
  } catch (error) {
    const { message, stdout } = error as Error & { stdout?: Buffer };
    throw new Error(`${message}\n${stdout ?? ""}`, { cause: error });
  }
}
