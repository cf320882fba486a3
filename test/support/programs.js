// Finds the programs that tests need. One that the machine lacks is fetched into a folder of this user's own, from
// conda-forge or Debian, and from npm only where neither has it. Nothing is installed system-wide.
import { execFile } from "node:child_process";
import { accessSync, constants, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";

export const run = (file, args, options) =>
  promisify(execFile)(file, args, { maxBuffer: 2 ** 26, ...options });

/** The executables of these names, on the PATH and then in `folders`. */
export function onMachine(names, folders = []) {
  const all = [...(process.env.PATH ?? "").split(delimiter), ...folders];
  return names.flatMap((name) => all.map((folder) => join(folder, name))).filter(isRunnable);
}

/** What the first of some functions gives that neither throws nor gives nothing. */
export async function firstOf(advice, sources) {
  const failures = [];
  for (const source of sources) {
    const found = await (async () => source())().catch((error) => void failures.push(error.message));
    if (found) return found;
  }
  throw new Error([advice, ...failures].join("\n"));
}

/** Gives the folder that has the package's `bin`. */
export function fromConda(name, version) {
  const spec = version ? `${name}=${version}` : name;
  return fetched(`conda-${name}`, (folder) =>
    run("micromamba", ["create", "-y", "-q", "-p", folder, "--override-channels", "-c", "conda-forge", spec]),
  );
}

/** Unpacks packages, with those that they need and the machine lacks: `{ root, env }`. */
export async function fromDebian(...names) {
  const root = await fetched(`debian-${names[0]}`, async (folder) => {
    const [lists, archives] = ["lists", "archives"].map((name) => join(folder, "apt", name));
    for (const each of [lists, archives]) mkdirSync(join(each, "partial"), { recursive: true });
    const settings = [`Dir::State::lists=${lists}`, `Dir::Cache=${folder}/apt`, "Debug::NoLocking=1"];
    const apt = (...args) => run("apt-get", ["-qq", ...settings.flatMap((each) => ["-o", each]), ...args]);
    await apt("update");
    await apt("install", "--download-only", "--reinstall", "--no-install-recommends", ...names);
    for (const file of readdirSync(archives).filter((name) => name.endsWith(".deb")))
      await run("dpkg-deb", ["--extract", join(archives, file), folder]);
    rmSync(join(folder, "apt"), { recursive: true });
  });
  const libraries = readdirSync(root, { recursive: true }).filter((path) =>
    /^(usr\/)?lib\/\w+-linux-gnu\w*(\/pulseaudio)?$/.test(path),
  );
  return { root, env: { LD_LIBRARY_PATH: libraries.map((path) => join(root, path)).join(":") } };
}

/** Gives the package's folder. */
export async function fromNpm(name, version) {
  const root = await fetched(`npm-${name.replace(/\W/g, "")}`, (folder) => {
    mkdirSync(folder);
    writeFileSync(join(folder, "package.json"), JSON.stringify({ allowScripts: { [name]: true } }));
    const args = ["install", "--prefix", ".", "--no-audit", "--no-fund", `${name}@${version}`];
    return run("npm", args, { cwd: folder, shell: process.platform === "win32" });
  });
  return join(root, "node_modules", name);
}

/** Fills a folder once. It lies where `nobody` can reach it, and test files that want it at once take turns. */
async function fetched(name, fill) {
  const { username, uid } = userInfo();
  const home = join(tmpdir(), `sdlite-programs-${username}`);
  mkdirSync(home, { recursive: true, mode: 0o755 });
  if (uid !== -1 && statSync(home).uid !== uid) throw new Error(`${home} belongs to another user.`);

  const [folder, done, lock] = ["", ".done", ".lock"].map((ending) => join(home, name + ending));
  while (!existsSync(done) && !takeLock(lock)) await setTimeout(200);
  if (existsSync(done)) return folder;
  try {
    rmSync(folder, { recursive: true, force: true });
    await fill(folder);
    writeFileSync(done, "");
    return folder;
  } finally {
    rmSync(lock, { force: true });
  }
}

function takeLock(file) {
  try {
    writeFileSync(file, String(process.pid), { flag: "wx" });
    return true;
  } catch {
    try {
      process.kill(Number(readFileSync(file, "utf8")), 0);
    } catch ({ code }) {
      if (code === "ESRCH") rmSync(file, { force: true });
    }
    return false;
  }
}

function isRunnable(file) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
