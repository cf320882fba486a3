// npm run test:install -- [NODE...]
// Installs the committed HEAD as a user would, from a git URL and from `npm pack`'s tarball, outside the checkout, and
// runs the main job there: on each Node that is named, or else on this one. It needs the npm registry, and on Node 20 a compiler.
import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import * as assert from "uvu/assert";
import { checkCommand, checkLibrary } from "./main-job.js";

const root = resolve(import.meta.dirname, "../..");
const work = mkdtempSync(join(tmpdir(), "sdlite-install-"));
const run = (cwd, env, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();

/** A user's shell, in which `node` is the given one, and none of this checkout's tools are found. */
function environmentOf(node) {
  const bin = mkdtempSync(join(work, "bin-"));
  symlinkSync(realpathSync(node), join(bin, "node"));
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.includes("node_modules"));
  const own = Object.entries(process.env).filter(
    ([name]) => !/^npm_(?!config_(registry|nodedir))|^INIT_CWD$/.test(name),
  );
  return { ...Object.fromEntries(own), PATH: [bin, ...path].join(delimiter) };
}

try {
  const clone = join(work, "sdlite");
  run(work, process.env, "git", "clone", "--quiet", root, clone);
  symlinkSync(realpathSync(join(root, "node_modules")), join(clone, "node_modules"));
  const tarball = run(clone, process.env, "npm", "pack", "--silent", "--pack-destination", work)
    .split("\n")
    .at(-1);
  const sources = { tarball: join(work, tarball), git: `git+${pathToFileURL(clone)}` };

  for (const node of process.argv.length > 2 ? process.argv.slice(2) : [process.execPath]) {
    const env = environmentOf(node);
    const version = run(work, env, "node", "--version");
    const project = join(work, version);
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "private": true }');

    for (const [kind, source] of Object.entries(sources)) {
      rmSync(join(project, "node_modules/sdlite"), { recursive: true, force: true });
      run(project, env, "npm", "install", source);
      assert.not.ok(existsSync(join(project, "node_modules/node")));
      checkLibrary(project, node);
      await checkCommand([join(project, "node_modules/.bin/sdlite")], env);
      const sqlite = run(project, env, "node", "-p", 'require("better-sqlite3/package.json").version');
      console.log(`ok   from ${kind} on Node ${version}, with better-sqlite3 ${sqlite}`);
    }
  }
} finally {
  rmSync(work, { recursive: true });
}
