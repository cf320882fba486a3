// Starts servers and puts load on them. Load goes to loopback only, and each run of it ends by itself.
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

export const ENGINE = join(import.meta.dirname, "../../dist/engine");
export const folder = mkdtempSync(join(tmpdir(), "sdlite-bench-"));

// A file that has just been written is cached in large pages, which count as memory of whatever maps a part of them.
for (const program of [ENGINE, process.execPath]) {
  execFileSync("sync", [program]);
  execFileSync("dd", [`if=${program}`, "iflag=nocache", "count=0", "status=none"]);
}

const children = new Set();
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(folder, { recursive: true, force: true });
});

export function file(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function start(command, args) {
  const child = spawn(command, args, {
    stdio: ["ignore", "pipe", "inherit"],
    env: { ...process.env, NODE_ENV: "production" },
  });
  children.add(child);
  const ended = once(child, "exit");
  const url = await new Promise((resolve, reject) => {
    child.stdout.on(
      "data",
      (chunk) => /http:\S+graphql/.test(chunk) && resolve(/http:\S+graphql/.exec(chunk)[0]),
    );
    void ended.then(() => reject(new Error(`${args.join(" ")} ended before it was ready`)));
  });
  return {
    url,
    ask: async (body) =>
      (
        await fetch(url, {
          method: "POST",
          headers: { "content-type": "application/json" },
          body: JSON.stringify(body),
        })
      ).json(),
    /** The most that it has held, in megabytes. */
    peakMemory: () =>
      Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1]) / 1024,
    async stop() {
      child.kill();
      await ended;
      children.delete(child);
    },
  };
}

let firstUnused = 10_000_000;

/** Requests a second, taking the bodies in turn. Where a body holds `@N@`, each request has a new number there. */
export async function rate(server, bodies, options) {
  const texts = bodies.map((body) => JSON.stringify(body));
  const next = texts[0].includes("@N@")
    ? `post((bodies[1]:gsub("@N@", ${(firstUnused += 1_000_000)} + count)))`
    : "ready[count % #ready + 1]";
  const script = `local bodies, ready, count = { ${texts.map((text) => `[==[${text}]==]`).join(", ")} }, {}, 0
     local function post(body) return wrk.format("POST", nil, { ["Content-Type"] = "application/json" }, body) end
     function init() for index, body in ipairs(bodies) do ready[index] = post(body) end end
     function request() count = count + 1; return ${next} end`;
  const perSecond = await load(server, script, options);
  // Requests that were cut off are still being answered. This one queues behind them, and shows that answers are still right.
  const { errors } = await server.ask(JSON.parse(texts[0].replace("@N@", firstUnused - 1)));
  if (errors) throw new Error(JSON.stringify(errors));
  return perSecond;
}

/** Requests a second, as a Lua script for wrk makes them. */
export async function load(server, script, { connections = 16, seconds = 1 } = {}) {
  const { stdout } = await promisify(execFile)("wrk", [
    "-t1",
    `-c${connections}`,
    `-d${seconds}s`,
    "--timeout",
    "20s",
    "-s",
    file("load.lua", script),
    server.url,
  ]).catch((error) => {
    throw error.code === "ENOENT" ? new Error("The benchmark needs wrk on the PATH.") : error;
  });
  if (stdout.includes("Non-2xx")) throw new Error(`A server refused requests:\n${stdout}`);
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]);
}

/** Measures each contestant in turn, round after round, so that a busy moment falls on all alike. */
export async function interleaved(contestants, measure, rounds = Number(process.env.ROUNDS ?? 3)) {
  const results = Object.fromEntries(Object.keys(contestants).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, contestant] of Object.entries(contestants))
      results[name].push(await measure(contestant, round === 0));
  }
  return Object.fromEntries(Object.entries(results).map(([name, [, ...warm]]) => [name, median(warm)]));
}
