// The whole benchmark: npm run bench -- [CHINOOK_FILE] [--only PART,PART] [--workloads key,tree] [--chart FILE]
// It prints Markdown. Only figures from one run can be compared.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { chart } from "./chart.js";
import { groupCommit, workers } from "./concurrency.js";
import { withDepth, withRows } from "./growth.js";
import { inProcess } from "./in-process.js";
import { generate, readChinook } from "./music.js";
import { againstPeers } from "./peers.js";

const NAMES = {
  sdlite: "SDLite",
  handWritten: "hand-written",
  drizzle: "drizzle-graphql",
  platformatic: "Platformatic",
  postgraphile: "PostGraphile",
  sdlitePostgres: "SDLite on PostgreSQL",
};
const PEERS = ["drizzle", "platformatic", "postgraphile"];

const text = { type: "string" };
const { values: flags, positionals } = parseArgs({
  options: { only: text, workloads: text, chart: text },
  allowPositionals: true,
});
const given = (path) => resolve(process.env.INIT_CWD ?? "", path);
const data = positionals[0] ? readChinook(given(positionals[0])) : generate();

const times = (ratio) =>
  Number.isFinite(ratio) && ratio > 0 ? `${ratio.toFixed(ratio < 10 ? 2 : 1)}×` : "–";
const whole = (figure) => (figure === undefined ? "–" : Math.round(figure).toLocaleString("en"));
const mean = (ratios) => ratios.reduce((product, ratio) => product * ratio, 1) ** (1 / ratios.length);
const row = (cells) => console.log(`| ${cells.join(" | ")} |`);
const each = (pairs) => pairs.map(([title, ratio]) => `${title} ${times(ratio)}`).join("; ");

/** The benchmarks of single features are programs of their own. */
const program = (name, settings) => () =>
  void execFileSync(process.execPath, [join(import.meta.dirname, `${name}.js`)], {
    stdio: "inherit",
    env: { ...process.env, ...settings },
  });

const PARTS = {
  async peers() {
    const { rates, memory } = await againstPeers(data, flags.workloads?.split(","));
    const ratiosOf = (rate) => [
      rate.sdlite / Math.max(...PEERS.map((id) => rate[id] ?? 0)),
      rate.sdlite / rate.handWritten,
      rate.sdlitePostgres / rate.postgraphile,
    ];
    const columns = [
      "Requests a second",
      ...Object.values(NAMES),
      "Over the fastest peer",
      "Over hand-written",
      "On PostgreSQL, over PostGraphile",
    ];
    row(columns);
    row(columns.map((_, index) => (index === 0 ? "---" : "--:")));
    for (const [title, rate] of Object.entries(rates))
      row([title, ...Object.keys(NAMES).map((id) => whole(rate[id])), ...ratiosOf(rate).map(times)]);

    const means = [0, 1, 2].map((index) =>
      mean(
        Object.values(rates)
          .map((rate) => ratiosOf(rate)[index])
          .filter(Number.isFinite),
      ),
    );
    row(["Geometric mean", ...Object.keys(NAMES).map(() => ""), ...means.map(times)]);
    const leanest = Math.min(...PEERS.map((id) => memory[id]));
    row([
      "Peak memory, MB",
      ...Object.keys(NAMES).map((id) => whole(memory[id])),
      times(memory.sdlite / leanest),
      times(memory.sdlite / memory.handWritten),
      "",
    ]);
    if (flags.chart) writeFileSync(given(flags.chart), chart(rates, NAMES));
  },
  async library() {
    const ratios = await inProcess(data);
    console.log(
      `engine.execute over drizzle-graphql with graphql-jit: ${each(ratios)}; mean ${times(mean(ratios.map(([, ratio]) => ratio)))}`,
    );
  },
  async commit() {
    const { overOneClient, overRelaxed } = await groupCommit(data);
    console.log(
      `Durable inserts from 16 clients: ${times(overOneClient)} one client, ${times(overRelaxed)} the relaxed rate`,
    );
  },
  workers: async () => console.log(`Two workers over one: ${each(await workers(data))}`),
  async growth() {
    for (const [title, ratios] of await withRows())
      console.log(`${title}, time at 10× and 100× the rows: ${ratios.map(times).join(", ")}`);
    console.log(
      `A cyclic filter, time at 20, 40 and 80 hops over 10: ${(await withDepth(data)).map(times).join(", ")}`,
    );
  },
  ...Object.fromEntries(
    [
      "isolation",
      "refusals",
      "start",
      "fork",
      "access",
      "accounts",
      "live",
      "distinct",
      "mixed",
      "import",
      "trees",
      "uniques",
      "postgres-writes",
    ].map((name) => [name, program(name)]),
  ),
  "distinct-workers": program("distinct", { WORKERS: "2" }),
  "distinct-postgres": program("distinct", { WORKERS: "2", STORE: "postgres", USERS: "2000" }),
};

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}`,
);
for (const name of flags.only?.split(",") ?? Object.keys(PARTS)) {
  if (!PARTS[name])
    throw new Error(`There is no part "${name}". Choose from ${Object.keys(PARTS).join(", ")}.`);
  console.log(`\n## ${name}\n`);
  const started = performance.now();
  await PARTS[name]();
  console.log(`\n(${whole((performance.now() - started) / 1000)} s)`);
}
