// Writes to a PostgreSQL that is 5 ms away: what more clients give, and what more engines cost.
import { openEngine } from "../../engine/index.ts";
import { newDatabase, startPostgres } from "../support/postgres.js";
import { proxyTo } from "../support/proxy.js";

const DELAY_MS = Number(process.env.DELAY_MS ?? 5);
const ROUND_MS = 700;
const ROUNDS = 3;
const CLIENTS = 16;

const schema = `
  type Counted { id: Int!  count: Int! }
  type Named { id: ID!  count: Int! }
  type Ruled @allow(role: "user", to: [ALL], where: { count: { eq: 0 } }) { id: Int!  count: Int! }`;
const load = { Counted: Array.from({ length: 5000 }, (_, id) => ({ id, count: 0 })) };
const UPDATE = "mutation($id: Int!) { updateCounted(input: { id: $id, count: 1 }) { count } }";
const WORKLOADS = {
  "Updates of different rows": (client) => [UPDATE, { id: client * 300 }],
  "Updates of one row": () => [UPDATE, { id: 0 }],
  "Creates with UUID keys": () => ["mutation { createNamed(input: { count: 0 }) { id } }"],
  "Creates with counted keys": () => ["mutation { createCounted(input: { count: 0 }) { id } }"],
  "The same, under a rule": () => [
    "mutation { createRuled(input: { count: 0 }) { id } }",
    {},
    { auth: { roles: ["user"] } },
  ],
};

async function rate(engines, clients, workload) {
  const started = performance.now();
  let count = 0;
  async function write(_, client) {
    for (; performance.now() < started + ROUND_MS; count++) {
      const { errors } = await engines[client % engines.length].execute(...workload(client));
      if (errors) throw new Error(errors[0].message);
    }
  }
  await Promise.all(Array.from({ length: clients }, write));
  return (count * 1000) / (performance.now() - started);
}

const postgres = await startPostgres();
const engines = [];
try {
  const { url: db } = await proxyTo(await newDatabase(postgres.url), { delay: DELAY_MS, record: false });
  while (engines.length < 3) engines.push(await openEngine({ schema, db, load }));
  const one = engines.slice(0, 1);
  const cases = [
    [one, 1],
    [one, CLIENTS],
    [engines, CLIENTS],
  ];

  console.log(
    "| Writes a second | 1 client | 16 clients | 16 clients, 3 engines | 16 over 1 | 3 engines over 1 |\n| --- | --: | --: | --: | --: | --: |",
  );
  for (const [title, workload] of Object.entries(WORKLOADS)) {
    // The cases take turns, so that a busy moment falls on all alike. The first round only warms up.
    const rounds = cases.map(() => []);
    for (let round = 0; round <= ROUNDS; round++)
      for (const [index, [some, clients]] of cases.entries())
        rounds[index].push(await rate(some, clients, workload));
    const rates = rounds.map(([, ...warm]) => warm.sort((a, b) => a - b)[ROUNDS >> 1]);
    const ratios = [rates[1] / rates[0], rates[2] / rates[1]].map((ratio) => `${ratio.toFixed(2)}×`);
    console.log(`| ${[title, ...rates.map(Math.round), ...ratios].join(" | ")} |`);
  }
} finally {
  for (const engine of engines) await engine.close();
  await postgres.stop();
}
