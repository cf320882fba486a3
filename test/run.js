// Runs each test file in a process of its own, a few at a time, and adds up what uvu reports.
// Arguments choose files by a part of their path: npm test -- filters
// TEST_STORE=native (or wasm, postgres) runs the `*.stores.test.js` files on that store alone.
import { execFile, execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";

const FILE_TIMEOUT_MS = 400_000;

const wanted = process.argv.slice(2);
const files = readdirSync(import.meta.dirname, { recursive: true })
  .filter((file) => file.endsWith(".test.js") && !file.includes("node_modules"))
  .filter((file) => wanted.length === 0 || wanted.some((part) => join("test", file).includes(part)))
  .sort();
// These take longest, and one that started last would leave the other cores idle.
const isLong = (file) => /^build\b|\b(studio|tabs)\b/.test(file);
files.sort((a, b) => isLong(b) - isLong(a));

const stores = process.env.TEST_STORE ? [process.env.TEST_STORE] : ["native", "wasm", "postgres"];
const runs = files.flatMap((file) =>
  file.endsWith(".stores.test.js") ? stores.map((store) => ({ file, store })) : [{ file, store: "native" }],
);

// Without this cache, each process would spend a second on stripping the source's types.
const env = {
  NODE_COMPILE_CACHE: join(import.meta.dirname, "../node_modules/.cache/compiled"),
  ...process.env,
};
if (wanted.length === 0) {
  execFileSync(process.execPath, [join(import.meta.dirname, "../build/executable.ts")], { stdio: "pipe" });
  env.TEST_ENGINE = join(import.meta.dirname, "../dist/engine");
}
const postgres =
  runs.some(({ store }) => store === "postgres") &&
  (await (await import("./support/postgres.js")).startPostgres());
if (postgres) env.TEST_POSTGRES = postgres.url;

let passed = 0;
let failed = 0;

function runFile({ file, store }) {
  const title = file.endsWith(".stores.test.js") ? `${file} on ${store}` : file;
  const started = Date.now();
  return new Promise((resolve) => {
    const options = { timeout: FILE_TIMEOUT_MS, maxBuffer: 2 ** 28, env: { ...env, TEST_STORE: store } };
    execFile(process.execPath, [join(import.meta.dirname, file)], options, (error, stdout, stderr) => {
      const output = stripVTControlCharacters(stdout + stderr);
      const count = (label) => Number(new RegExp(`^\\s*${label}:\\s+(\\d+)`, "m").exec(output)?.[1] ?? 0);
      const [total, good] = [count("Total"), count("Passed")];
      // A file that crashes, runs nothing or skips a test counts as a failure.
      const bad = Math.max(total - good + count("Skipped"), error || total === 0 ? 1 : 0);
      passed += good;
      failed += bad;
      console.log(
        bad > 0
          ? `FAIL ${title}\n${output}`
          : `ok   ${title}: ${good} in ${Math.ceil((Date.now() - started) / 1000)} s`,
      );
      resolve();
    });
  });
}

await Promise.all(
  // Tests also wait, for servers and timers, so there is one more process than there are cores.
  Array.from({ length: Math.min(availableParallelism() + 1, 4) }, async () => {
    while (runs.length > 0) await runFile(runs.shift());
  }),
);
if (postgres) await postgres.stop();
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
