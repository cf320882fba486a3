// npm runs this before it packs or publishes, and when the package is installed from git. `npm ci` runs it too, in a
// checkout, where nothing needs the package yet.
import { execSync } from "node:child_process";

// The `node` that npm puts first on the PATH is the dev dependency, which runs TypeScript.
if (process.env.npm_command !== "ci") execSync("node build/package.ts", { stdio: "inherit" });
