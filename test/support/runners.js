import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const RUNNERS = join(import.meta.dirname, "../runners");

const packagesIn = (lock) =>
  existsSync(join(RUNNERS, lock)) ? JSON.parse(readFileSync(join(RUNNERS, lock), "utf8")).packages : {};

/** Installs the packages of test/runners where they are missing or out of date. */
export function installRunners() {
  const installed = packagesIn("node_modules/.package-lock.json");
  const wanted = Object.entries(packagesIn("package-lock.json")).filter(
    ([path, each]) => path && !each.optional,
  );
  if (wanted.every(([path, { version }]) => installed[path]?.version === version)) return;
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error", {
    cwd: RUNNERS,
    env: { ...process.env, NODE_OPTIONS: "" },
    stdio: "pipe",
  });
}
