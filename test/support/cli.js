import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** The built executable in a full run, and the source when a few files are run alone. */
export const [program, ...programArguments] = process.env.TEST_ENGINE
  ? [process.env.TEST_ENGINE]
  : [process.execPath, join(import.meta.dirname, "../../engine/cli/executable.ts")];

/** An empty folder to run commands in, for the length of one function. Servers started in it are stopped. */
export async function inFolder(use) {
  const path = mkdtempSync(join(tmpdir(), "sdlite-test-"));
  const servers = [];
  try {
    return await use({
      path,
      file(name, content) {
        mkdirSync(dirname(join(path, name)), { recursive: true });
        writeFileSync(join(path, name), content);
        return join(path, name);
      },
      /** Runs a command to its end: `{ status, stdout, stderr }`. */
      run: (args, options) =>
        spawnSync(program, [...programArguments, ...args], {
          cwd: path,
          encoding: "utf8",
          maxBuffer: 2 ** 28,
          ...options,
        }),
      async serve(args, { command = "serve", ...options } = {}) {
        const child = spawn(program, [...programArguments, command, "--port", "0", ...args], {
          cwd: path,
          ...options,
        });
        const server = serverOf(child);
        servers.push(server);
        return Object.assign(server, { url: await server.ready });
      },
    });
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    rmSync(path, { recursive: true, force: true });
  }
}

function serverOf(child) {
  const output = { stdout: "", stderr: "" };
  const exited = once(child, "close");
  child.stderr.on("data", (chunk) => (output.stderr += chunk));
  const ready = new Promise((resolve, reject) => {
    child.stdout.on("data", (chunk) => {
      output.stdout += chunk;
      const url = /https?:\/\/\S+\/graphql/.exec(output.stdout);
      if (url) resolve(url[0]);
    });
    void exited.then(() => reject(new Error(`The server ended before it was ready:\n${output.stderr}`)));
  });

  return {
    child,
    output,
    ready,
    async post(query, variables, headers) {
      const body = JSON.stringify({ query, variables });
      const response = await fetch(await ready, {
        method: "POST",
        headers: { "content-type": "application/json", ...headers },
        body,
      });
      return response.json();
    },
    /** Gives the exit status. */
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}
