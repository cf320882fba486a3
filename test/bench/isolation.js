// How long one caller's queries by key take while another's each run for the whole timeout.
import { Agent, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { fanOut, rowsOf, schema } from "../support/fan-out.js";
import { ENGINE, file, folder, start } from "./servers.js";

const TIMEOUT_MS = 1000;
const SECONDS = 6;
const INTERVAL_MS = 10;
const SLOW_CONNECTIONS = 8;

function post(url, agent, address, query) {
  const headers = { "content-type": "application/json", "x-forwarded-for": address };
  return new Promise((resolve, reject) =>
    request(url, { method: "POST", agent, headers }, async (response) =>
      resolve(JSON.parse(Buffer.concat(await response.toArray()))),
    )
      .on("error", reject)
      .end(JSON.stringify({ query })),
  );
}

/** Quick queries go out on a schedule, and are timed from it, so that a stall counts for all that it delays. */
async function percentiles(db, slowConnections) {
  const flags = [
    "--port",
    "0",
    "--db",
    db,
    "--cache",
    "0",
    "--trust-proxy",
    "--timeout",
    `${TIMEOUT_MS}`,
    "--max-response",
    "1GB",
  ];
  const rows = file("fan-out.json", JSON.stringify(rowsOf(1000)));
  const server = await start(ENGINE, [
    "serve",
    file("fan-out.graphql", schema),
    "--load",
    rows,
    "--cache",
    "0",
    ...flags,
  ]);
  const agent = new Agent({ keepAlive: true, maxSockets: 2 });
  const slowAgent = new Agent({ keepAlive: true });
  const byKey = (n) => post(server.url, agent, "192.0.2.1", `{ getPost(id: "p${n % 1000}") { id text } }`);
  for (let n = 0; n < 300; n++) await Promise.all([byKey(n), byKey(n)]);

  const began = performance.now();
  let documents = 0;
  const slow = Array.from({ length: slowConnections }, async () => {
    while (performance.now() < began + SECONDS * 1000) {
      // Each is new to the server, so each starts on the main thread.
      const selection = fanOut(3).replace("posts { id }", `posts(input: { text: { contains: "x" } }) { id }`);
      const query = `{ a${documents++}: getWriter(id: "w") { ${selection} } }`;
      const { errors } = await post(server.url, slowAgent, "192.0.2.2", query);
      if (!errors?.[0].message.includes("--timeout"))
        throw new Error("A slow query did not reach the timeout.");
    }
  });
  const answers = [];
  for (let n = 0; n * INTERVAL_MS < SECONDS * 1000; n++) {
    const due = began + n * INTERVAL_MS;
    const early = due - performance.now();
    if (early > 0) await sleep(early);
    const from = Math.min(due, performance.now());
    answers.push(
      byKey(n).then(({ errors }) => {
        if (errors) throw new Error(errors[0].message);
        return performance.now() - from;
      }),
    );
  }
  const times = await Promise.all(answers);
  await Promise.all(slow);
  for (const each of [agent, slowAgent]) each.destroy();
  await server.stop();
  // The first second also has the start of the threads in it.
  const figures = [
    percentile(times, 0.5),
    percentile(times, 0.99),
    percentile(times.slice(1000 / INTERVAL_MS), 0.99),
  ];
  return figures.map((figure) => `${figure.toFixed(1)} ms`).join(", ");
}

function percentile(times, share) {
  return times.toSorted((a, b) => a - b)[Math.floor(times.length * share)];
}

console.log("Queries by key, median, 99th percentile, and that without the first second:");
console.log(`- alone: ${await percentiles(`${folder}/alone.sqlite`, 0)}`);
console.log(
  `- beside ${SLOW_CONNECTIONS} connections whose queries each take the whole timeout: ${await percentiles(`${folder}/beside.sqlite`, SLOW_CONNECTIONS)}`,
);
console.log(
  `- beside one, in memory, where there are no reader threads: ${await percentiles(":memory:", 1)}`,
);
