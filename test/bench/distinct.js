// What a write costs while many other users each follow their own rows, under a membership rule.
// Every subscriber has its own token, WebSocket and query. USERS=1000 makes a short run, WORKERS=2 uses workers,
// and STORE=postgres makes them engines on PostgreSQL. It counts the workers' processor time, not the primary's or PostgreSQL's.
import { newDatabase, startPostgres } from "../support/postgres.js";
import { agent, percentile, post, subscriber } from "./clients.js";
import { median } from "./servers.js";
import { metricOf, range, serveTeams, teamsOf, tokenOf } from "./teams.js";

const USERS = Number(process.env.USERS ?? 10_000);
const ROUNDS = 5;
const ON_POSTGRES = process.env.STORE === "postgres";
const WRITES_IN_ROUND = ON_POSTGRES ? 150 : 500;
const FLAGS = ["--cache", "0", "--workers", process.env.WORKERS ?? "1"];

const SUBSCRIPTIONS = {
  "live queries": "subscription { readTask(input: { done: { eq: false } }, limit: 10) { id title } }",
  "subscriptions to events": "subscription { updatedTask { id title } }",
};
const WRITE = "mutation ($title: String) { updateTask(input: { id: 2, title: $title }) { id } }";

const writer = tokenOf(1);
let written = 0;
const write = ({ url }) => post(url, { query: WRITE, variables: { title: `title ${written++}` } }, writer);

/** The server's processor time for a round of writes. */
async function costOfWrites(server) {
  const before = await metricOf(server, "process_cpu_seconds_total");
  for (let count = 0; count < WRITES_IN_ROUND; count++) await write(server);
  return (await metricOf(server, "process_cpu_seconds_total")) - before;
}

async function delaysOf(server, query) {
  let heard;
  const socket = await subscriber(server.url, { query }, () => heard(performance.now()), writer);
  const delays = [];
  while (delays.length < 2 * WRITES_IN_ROUND) {
    const [started, arrival] = [performance.now(), new Promise((resolve) => (heard = resolve))];
    await write(server);
    delays.push((await arrival) - started);
  }
  socket.terminate();
  return delays;
}

const { rows } = teamsOf(USERS + 1);
const databases = [];

/** Each has a PostgreSQL server of its own, or it would take the other's commits for another program's. */
async function serve(name) {
  if (!ON_POSTGRES) return serveTeams(name, rows, FLAGS);
  const database = await startPostgres({ synchronous_commit: "off" });
  databases.push(database);
  return serveTeams(name, rows, FLAGS, await newDatabase(database.url));
}

const empty = await serve("empty");
for (const [title, query] of Object.entries(SUBSCRIPTIONS)) {
  const crowded = await serve(title);
  const unconcerned = () => {
    throw new Error("A subscriber heard of a write to another user's rows.");
  };
  const sockets = [];
  while (sockets.length < USERS) {
    const user = (index) => tokenOf(sockets.length + index + 2);
    const batch = range(Math.min(100, USERS - sockets.length), (index) =>
      subscriber(crowded.url, { query }, unconcerned, user(index)),
    );
    sockets.push(...(await Promise.all(batch)));
  }

  const ratios = [];
  for (let round = 0; round < ROUNDS + 2; round++)
    ratios.push((await costOfWrites(crowded)) / (await costOfWrites(empty)));
  const delays = await delaysOf(crowded, query);
  const [middle, tail] = [0.5, 0.99].map((part) => percentile(delays, part).toFixed(1));
  const megabytes = Math.round((await metricOf(crowded, "process_resident_memory_bytes")) / 2 ** 20);
  console.log(
    `${USERS} distinct ${title}: a write costs ${median(ratios.slice(2)).toFixed(2)}x what it costs with none; ` +
      `its subscriber hears in ${middle} ms, 99% in ${tail} ms; ${megabytes} MB`,
  );
  for (const socket of sockets) socket.terminate();
  await crowded.stop();
}
agent.destroy();
await empty.stop();
for (const database of databases) await database.stop();
