// Imports a million rows of CSV with the executable, and with the sqlite3 shell into the same tables.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const ROWS = 1_000_000;
const ROUNDS = 2;
const engine = process.env.ENGINE ?? join(import.meta.dirname, "../../dist/engine");
const folder = mkdtempSync(join(tmpdir(), "sdlite-bench-"));

const SCHEMA = `type Sale {
  id: Int!  customer: String!  city: String  zip: String  amount: Float!  quantity: Int!  day: LocalDate!  paid: Boolean!
}`;
const CITIES = ["Köln", "Lisbon", '"Portland, Oregon"', "São Paulo", "Oslo"];

function writeSales(path) {
  writeFileSync(path, "id,customer,city,zip,amount,quantity,day,paid\n");
  for (let first = 1; first <= ROWS; first += 10_000) {
    const lines = Array.from({ length: 10_000 }, (_, index) => {
      const id = first + index;
      const day = new Date(Date.UTC(2020, 0, 1 + (id % 1800))).toISOString().slice(0, 10);
      const [zip, amount] = [String(id % 99_991).padStart(5, "0"), ((id * 37) % 100_000) / 100];
      return `${id},Customer ${id % 50_021},${CITIES[id % 5]},${zip},${amount},${id % 17},${day},${id % 2}\n`;
    });
    appendFileSync(path, lines.join(""));
  }
}

/** Gives the time, and the peak of resident memory where Linux tells it. */
async function measure(program, args) {
  const started = performance.now();
  const child = spawn(program, args, { cwd: folder, stdio: ["ignore", "ignore", "pipe"] });
  let [messages, megabytes] = ["", NaN];
  child.stderr.on("data", (chunk) => (messages += chunk));
  const sampler = setInterval(() => {
    try {
      megabytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1] / 1024;
    } catch {
      // The process has ended, or this is not Linux.
    }
  }, 20);
  const [status] = await once(child, "close").finally(() => clearInterval(sampler));
  if (status !== 0) throw new Error(`${program} failed: ${messages}`);
  return { seconds: (performance.now() - started) / 1000, megabytes };
}

function countIn(database) {
  const { stdout } = spawnSync("sqlite3", [database, "select count(*) from Sale"], { cwd: folder });
  if (Number(stdout) !== ROWS) throw new Error(`${database} has ${stdout} rows.`);
}

try {
  writeFileSync(join(folder, "schema.graphql"), SCHEMA);
  writeSales(join(folder, "Sale.csv"));
  const [ours, shells] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const [own, theirs] = [`engine-${round}.sqlite`, `shell-${round}.sqlite`];
    ours.push(await measure(engine, ["import", "schema.graphql", "Sale.csv", "--db", own]));
    await measure(engine, ["query", "schema.graphql", "{ __typename }", "--db", theirs]);
    shells.push(await measure("sqlite3", [theirs, ".import --csv --skip 1 Sale.csv Sale"]));
    [own, theirs].forEach(countIn);
  }

  const best = (runs) => Math.min(...runs.map(({ seconds }) => seconds));
  console.log(`file: ${ROWS} rows, ${Math.round(statSync(join(folder, "Sale.csv")).size / 2 ** 20)} MB`);
  console.log(`engine import: ${best(ours).toFixed(2)} s`);
  console.log(`sqlite3 .import: ${best(shells).toFixed(2)} s`);
  console.log(`ratio: ${(best(ours) / best(shells)).toFixed(2)}`);
  console.log(`peak memory: ${Math.round(Math.max(...ours.map(({ megabytes }) => megabytes)))} MB`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
