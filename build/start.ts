// npm start: serves the example blog from the built executable. Further arguments go to `engine serve`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { inRoot } from "./root.ts";

const QUERY = "{ readPost(limit: 3) { title author { name } } }";

const server = spawn(
  inRoot("dist", process.platform === "win32" ? "engine.exe" : "engine"),
  [
    "serve",
    "examples/blog/schema.graphql",
    "--db",
    ":memory:",
    "--load",
    "examples/blog/rows.json",
    ...process.argv.slice(2),
  ],
  { cwd: inRoot(), stdio: ["inherit", "pipe", "inherit"] },
);
for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => server.kill(signal));
const closed = once(server, "close") as Promise<[number | null]>;

for await (const line of createInterface(server.stdout)) {
  console.log(line);
  const url = /http:\S+\/graphql/.exec(line)?.[0];
  if (!url) continue;
  const body = JSON.stringify({ query: QUERY });
  console.log(
    `\nThe example blog is in memory. Try a query:\n\n  curl ${url} -H 'content-type: application/json' -d '${body}'\n`,
  );
}
process.exitCode = (await closed)[0] ?? 1;
