import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { databaseOf } from "../../../engine/store/open-store.ts";
import { compileSchema } from "../../../schema/index.ts";
import { inFolder } from "../../support/cli.js";
import { store, withEngine } from "../../support/engine.js";
import { forManySeeds } from "../execute/property/chance.js";
import { exportText, withRuntime } from "../features/data/runtime.js";
import { compare } from "./compare.js";
import { changedDesign, randomDesign, schemaOf } from "./design.js";
import { attempt, emptyWorld, migrate } from "./naive-world.js";
import { randomWrite } from "./random-writes.js";

const [OPENINGS, WRITES] = [6, 20];
const counts = {
  lifetimes: 0,
  writes: 0,
  refused: 0,
  migrations: 0,
  refusedMigrations: 0,
  moves: 0,
  reopenings: 0,
};

/** Gives the refusal, if the migration is refused. Each is in the engine's own words. */
async function refusalOf(db, design) {
  const { model } = compileSchema([new Source(schemaOf(design))]);
  try {
    await databaseOf({ db }).migrate(model, { allowDataLoss: true });
  } catch (error) {
    if (error.code !== "UNAVAILABLE" || /refuses the change/.test(error.message)) throw error;
    return error.message;
  }
}

async function lifetime(chance, folder) {
  const newDatabase = async () =>
    store === "postgres"
      ? (await import("../../support/postgres.js")).newDatabase()
      : join(folder.path, `${counts.moves}.sqlite`);
  const family = chance.pick(["UUID", "Decimal", "Int"]);
  let [world, db, rows] = [emptyWorld(randomDesign(chance)), await newDatabase()];
  const steps = [JSON.stringify(world.design)];

  async function write(api) {
    const [field, step] = randomWrite(world, family, chance);
    const next = attempt(world, step);
    const [error] = (await api.run(`mutation { ${field} }`)).errors ?? [];
    steps.push(`${field} ${error?.message ?? ""}`);
    assert.is(!error, Boolean(next), steps.join("\n"));
    if (error) assert.match(error.extensions?.code, /^(NOT_FOUND|\w+_VIOLATION)$/, steps.join("\n"));
    counts[error ? "refused" : "writes"]++;
    world = next ?? world;
    await compare(api, world, steps);
  }

  for (let opening = 1; ; opening++) {
    await withEngine(schemaOf(world.design), { db, rows }, async (api) => {
      await compare(api, world, steps);
      for (let count = opening < OPENINGS ? WRITES : 1; count > 0; count--) await write(api);
      // The store in WebAssembly only reads its file.
      if (store === "wasm") writeFileSync(db, await api.engine.snapshot());
    });
    if (opening === OPENINGS) return;

    rows = undefined;
    const event = chance.pick([
      "migrations",
      "migrations",
      "migrations",
      "migrations",
      "moves",
      "reopenings",
    ]);
    counts[event]++;
    steps.push(event);
    if (event === "moves") {
      rows = JSON.parse(await withRuntime(schemaOf(world.design), exportText, { db }));
      db = await newDatabase();
    } else if (event === "migrations") {
      const design = changedDesign(world.design, chance);
      const next = attempt(world, (copy) => migrate(copy, design));
      const refusal = await refusalOf(db, design);
      steps.push(`${JSON.stringify(design)} ${refusal ?? ""}`);
      assert.is(!refusal, Boolean(next), steps.join("\n"));
      if (refusal) counts.refusedMigrations++;
      world = next ?? world;
    }
  }
}

test("through random writes, migrations, moves and reopenings, a database holds what a naive model does", async () => {
  await forManySeeds(
    store === "native" ? 4 : 2,
    (chance) => (counts.lifetimes++, inFolder((folder) => lifetime(chance, folder))),
  );
  assert.ok(counts.writes > 0 && counts.migrations > 0);
  if (process.env.RUNS) console.log(JSON.stringify(counts));
});

test.run();
