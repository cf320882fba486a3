// Runs a command while a PostgreSQL of its own is up: node test/support/with-postgres.js COMMAND [ARGUMENT...]
// The command gets the server's URL in TEST_POSTGRES, and in NEW_DB a shell command that prints the URL of a
// new, empty database there. That command is this file, with no arguments.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { newDatabase, startPostgres } from "./postgres.js";

const [command, ...args] = process.argv.slice(2);
if (command === undefined) {
  console.log(await newDatabase());
} else {
  const server = await startPostgres();
  try {
    const NEW_DB = [process.execPath, import.meta.filename]
      .map((path) => `'${path.replaceAll("'", "'\\''")}'`)
      .join(" ");
    const env = { ...process.env, TEST_POSTGRES: server.url, NEW_DB };
    const child = spawn(command, args, { stdio: "inherit", env });
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill(signal));
    process.exitCode = (await once(child, "exit"))[0] ?? 1;
  } finally {
    await server.stop();
  }
}
