// What a key costs: the same work on a plain file and on an encrypted one, in turns, with the result cache off.
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openEngine } from "../../engine/index.ts";
import { generate, sdl as schema } from "./music.js";
import { succeeding } from "./timing.js";

const ROUNDS = 5;
const RENAME = `mutation ($id: Int!, $name: String!) { updateTrack(input: { id: $id, name: $name }) { id } }`;

const folder = mkdtempSync(join(tmpdir(), "sdlite-bench-"));
const load = generate(2);
const open = (name, key) => openEngine({ schema, load, db: join(folder, name), key, cache: 0 });
const engines = [await open("plain"), await open("encrypted", randomBytes(32))];

let renamed = 0;
const track = (index) => ({ id: 1 + ((index * 37) % load.Track.length) });
const rename = (engine) => succeeding(engine, RENAME, (index) => ({ ...track(index), name: `${++renamed}` }));
const WORKLOADS = {
  "a row by key": [
    2000,
    (engine) => succeeding(engine, "query ($id: Int!) { getTrack(id: $id) { name } }", track),
  ],
  "a nested list": [
    100,
    (engine) => succeeding(engine, "{ readTrack(limit: 200) { name album { title } } }"),
  ],
  "one write at a time": [200, rename],
  "32 writes at a time": [
    20,
    (engine) => {
      const write = rename(engine);
      return (index) => Promise.all(Array.from({ length: 32 }, (_, each) => write(index * 32 + each)));
    },
  ],
};

for (const [name, [calls, callOn]] of Object.entries(WORKLOADS)) {
  const totals = engines.map(() => ({ cpu: 0, clock: 0 }));
  // Round 0 warms up.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [at, engine] of engines.entries()) {
      const [call, cpu, started] = [callOn(engine), process.cpuUsage(), performance.now()];
      for (let index = 0; index < calls; index++) await call(index);
      if (round === 0) continue;
      const { user, system } = process.cpuUsage(cpu);
      totals[at].cpu += user + system;
      totals[at].clock += performance.now() - started;
    }
  }
  const ratio = (measure) => (totals[0][measure] / totals[1][measure]).toFixed(2);
  console.log(`${name}: ${ratio("clock")} of the plain rate, and ${ratio("cpu")} by CPU time`);
}

for (const engine of engines) await engine.close();
rmSync(folder, { recursive: true });
