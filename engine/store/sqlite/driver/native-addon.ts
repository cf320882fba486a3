import { existsSync, mkdtempSync, openSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { embeddedAsset } from "../../../base/embedded-asset.ts";
import { unavailable } from "../../../base/engine-error.ts";
import { refuseOldNode, refuseOldSystem } from "./addon-needs.ts";

const FOLDER_PREFIX = "sdlite-addon-";

/** The executable's two builds of SQLite. The second can encrypt, and is unpacked only for a key. */
export type AddonName = "better_sqlite3.node" | "better_sqlite3_ciphers.node";

const addons = new Map<AddonName, object>();
const loadedFrom = new Map<AddonName, string>();

/** SQLite's addon from inside the executable. Elsewhere it is undefined, and better-sqlite3 finds its own. */
export function nativeAddon(name: AddonName): object | undefined {
  if (addons.has(name)) return addons.get(name);
  const bytes = embeddedAsset(name);
  if (bytes) addons.set(name, load(name, bytes));
  else refuseOldNode(process.versions, packageVersion);
  return addons.get(name);
}

/** Where another thread can load the very copies that the executable has loaded. */
export function addonPaths(): ReadonlyMap<AddonName, string> {
  return loadedFrom;
}

/** Two copies of SQLite in one process would release each other's locks, so a thread must not unpack its own. */
export function shareAddon(name: AddonName, path: string): void {
  addons.set(name, open(path));
}

function open(file: string): object {
  const module = { exports: {} };
  process.dlopen(module, file);
  return module.exports;
}

/** An addon loads only from a file, so it is one for a moment, in a private folder. */
function load(name: AddonName, bytes: Uint8Array): object {
  if (process.platform === "win32") removeLeftovers();
  const places = [tmpdir(), "/dev/shm", dirname(process.execPath), process.cwd()];
  let lastFailure = "";
  for (const place of places) {
    let folder: string | undefined;
    try {
      folder = mkdtempSync(join(place, FOLDER_PREFIX));
      const file = join(folder, name);
      writeFileSync(file, bytes);
      const exports = open(file);
      // Linux knows a loaded library by its inode, which a descriptor keeps within reach. Others know it by its name.
      loadedFrom.set(name, process.platform === "linux" ? `/proc/self/fd/${openSync(file, "r")}` : file);
      return exports;
    } catch (error) {
      refuseOldSystem(error);
      lastFailure = (error as Error).message;
      // This place is read-only, or does not allow running code. The next may.
    } finally {
      if (folder) removeIfPossible(folder);
    }
  }
  throw unavailable(
    `SQLite cannot be unpacked: no temporary folder is writable. Set TMPDIR to one that is, and that allows running code. (${lastFailure})`,
  );
}

/** Windows keeps a loaded library's file, so a run removes those of earlier runs. Any in use stay. */
function removeLeftovers(): void {
  const names = existsSync(tmpdir()) ? readdirSync(tmpdir()) : [];
  for (const name of names.filter((each) => each.startsWith(FOLDER_PREFIX))) {
    const folder = join(tmpdir(), name);
    // A new one may belong to a process that is starting now.
    const made = statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - made > 10_000) removeIfPossible(folder);
  }
}

function removeIfPossible(folder: string): void {
  try {
    rmSync(folder, { recursive: true });
  } catch {
    // It is in use, on Windows.
  }
}

function packageVersion(): string {
  return (createRequire(import.meta.url)("better-sqlite3/package.json") as { version: string }).version;
}
