// Installs the dependencies where they are missing or out of date. It runs on whatever Node the machine has.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const changedAt = (path) =>
  statSync(new URL(`../${path}`, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes the lock file a moment after its own record of an install.
if (changedAt("package-lock.json") > changedAt("node_modules/.package-lock.json") + 5000) {
  // On Node 20 npm would warn of each tool that wants a newer one, though the tools run on the `node` dev dependency.
  execSync("npm ci --include=dev --no-audit --no-fund --loglevel=error", {
    cwd: new URL("..", import.meta.url),
    stdio: "inherit",
  });
}
