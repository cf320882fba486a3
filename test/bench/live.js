// How soon subscribers hear of a commit, what they cost in memory, and what they cost a writer.
// Each subscriber has a WebSocket of its own. A delay runs from when the mutation is sent, so it includes the commit.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { agent, percentile, post, subscriber } from "./clients.js";

const ENGINE = process.env.ENGINE ?? join(import.meta.dirname, "../../dist/engine");
const QUERIES = 100;
const SCHEMA = `
  type Board { id: Int!  version: Int!  rooms: [Room!]! }
  type Room { id: Int!  board: Board!  messages: [Message!]! }
  type Message { id: Int!  text: String!  room: Room! }`;
const LIVE = `subscription ($room: Int) {
  getRoom(id: $room) { board { version } messages(order: [{ id: DESC }], limit: 5) { id text } } }`;
const CHANGE_ALL = "mutation { updateBoard(input: { id: 1, version_add: 1 }) { version } }";
const INSERT = `mutation { createMessage(input: { text: "hello", room: { connect: 1 } }) { id } }`;

const range = (length, make) => Array.from({ length }, (_, index) => make(index));

const folder = mkdtempSync(join(tmpdir(), "sdlite-bench-"));
const children = [];

async function serve(name) {
  const flags = ["--db", `${name}.sqlite`, "--load", "rows.json", "--durability", "relaxed", "--port", "0"];
  const child = spawn(ENGINE, ["serve", "chat.graphql", ...flags], {
    cwd: folder,
    stdio: ["ignore", "pipe", "inherit"],
  });
  children.push(child);
  return /http:\S+/.exec(await once(child.stdout, "data"))[0];
}

async function fanOut(url, count, commits) {
  let arrived;
  const sockets = [];
  while (sockets.length < count) {
    const batch = range(QUERIES, (room) =>
      subscriber(url, { query: LIVE, variables: { room: room + 1 } }, () => arrived()),
    );
    sockets.push(...(await Promise.all(batch)));
  }

  const delays = [];
  for (let commit = 1; commit <= commits; commit++) {
    await sleep(count / 100);
    const started = performance.now();
    const all = new Promise((resolve) => {
      arrived = () => delays.push(performance.now() - started) === commit * count && resolve();
    });
    await Promise.all([post(url, { query: CHANGE_ALL }), all]);
  }

  const metrics = await (await fetch(new URL("/metrics", url))).text();
  const megabytes = /^process_resident_memory_bytes (\d+)/m.exec(metrics)[1] / 2 ** 20;
  const [median, tail] = [0.5, 0.99].map((part) => percentile(delays, part).toFixed(1));
  console.log(
    `${count} subscribers on ${QUERIES} live queries: median ${median} ms, 99% in ${tail} ms, ${Math.round(megabytes)} MB`,
  );
  for (const socket of sockets) socket.terminate();
}

async function insertsIn(milliseconds, url) {
  const end = performance.now() + milliseconds;
  let count = 0;
  await Promise.all(
    range(16, async () => {
      for (; performance.now() < end; count++) await post(url, { query: INSERT });
    }),
  );
  return count;
}

/** The median ratio of two servers' rates, in interleaved rounds, after one to warm up. */
async function writeRatio(url, baseline) {
  const ratios = [];
  for (let round = 0; round < 8; round++)
    ratios.push((await insertsIn(400, url)) / (await insertsIn(400, baseline)));
  return percentile(ratios.slice(1), 0.5).toFixed(2);
}

try {
  writeFileSync(join(folder, "chat.graphql"), SCHEMA);
  writeFileSync(
    join(folder, "rows.json"),
    JSON.stringify({
      Board: [{ id: 1, version: 0 }],
      Room: range(QUERIES, (index) => ({ id: index + 1, board: 1 })),
      Message: range(10_000, (index) => ({
        id: index + 1,
        text: `message ${index}`,
        room: (index % QUERIES) + 1,
      })),
    }),
  );
  const [url, baseline] = await Promise.all([serve("followed"), serve("baseline")]);
  await fanOut(url, 100, 300);
  await fanOut(url, 10_000, 15);

  await sleep(1000);
  console.log(
    `writes after all subscribers left, against a server that never had one: ${await writeRatio(url, baseline)}x`,
  );
  const listener = await subscriber(url, { query: "subscription { createdMessage { id text } }" }, () => {});
  console.log(`writes with a subscriber to each of them, against none: ${await writeRatio(url, baseline)}x`);
  listener.terminate();
} finally {
  agent.destroy();
  await Promise.all(children.map((child) => child.kill() && once(child, "exit")));
  rmSync(folder, { recursive: true });
}
