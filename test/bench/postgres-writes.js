// Writes to a PostgreSQL that is 5 ms away: what more clients give, and what more engines cost.
import { openEngine } from "../../engine/index.ts";
import { newDatabase, startPostgres } from "../support/postgres.js";
import { proxyTo } from "../support/proxy.js";

const DELAY_MS = Number(process.env.DELAY_MS ?? 5);
const ROUND_MS = 1500;
const CLIENTS = 16;

const schema = "type Counted { id: Int!  count: Int! }  type Named { id: ID!  count: Int! }";
const load = { Counted: Array.from({ length: 5000 }, (_, id) => ({ id, count: 0 })) };
const UPDATE = "mutation($id: Int!) { updateCounted(input: { id: $id, count: 1 }) { count } }";
const WORKLOADS = {
  "Updates of different rows": (client) => [UPDATE, { id: client * 300 }],
  "Updates of one row": () => [UPDATE, { id: 0 }],
  "Creates with UUID keys": () => ["mutation { createNamed(input: { count: 0 }) { id } }"],
  "Creates with counted keys": () => ["mutation { createCounted(input: { count: 0 }) { id } }"],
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
  for (const some of [engines, one]) await rate(some, CLIENTS, Object.values(WORKLOADS)[0]);

  console.log(
    "| Writes a second | 1 client | 16 clients | 16 clients, 3 engines |\n| --- | --: | --: | --: |",
  );
  for (const [title, workload] of Object.entries(WORKLOADS)) {
    const rates = [
      await rate(one, 1, workload),
      await rate(one, CLIENTS, workload),
      await rate(engines, CLIENTS, workload),
    ];
    console.log(`| ${title} | ${rates.map(Math.round).join(" | ")} |`);
  }
} finally {
  for (const engine of engines) await engine.close();
  await postgres.stop();
}
