import { test } from "uvu";
import * as assert from "uvu/assert";
import { store } from "../../../../support/engine.js";
import { forManySeeds } from "../../../execute/property/chance.js";
import { checkReads } from "./check-reads.js";
import { variedApp } from "./varied-app.js";

test("every live result and every cached answer equals a fresh run, for random schemas, rules, queries and writes", async () => {
  const total = { changed: 0, hits: 0 };
  await forManySeeds({ native: 12, wasm: 3, postgres: 2 }[store], async (chance) => {
    const { changed, hits } = await checkReads(chance);
    total.changed += changed;
    total.hits += hits;
  });
  assert.ok(total.changed > 10, `only ${total.changed} results changed`);
  // On PostgreSQL the commits of other tests, on the same server, empty the cache.
  if (store !== "postgres")
    assert.ok(total.hits > total.changed, `only ${total.hits} answers came from the cache`);
});

test("so do they with keys that have several spellings, interfaces, embedded relations and @matches", async () => {
  let changed = 0;
  await forManySeeds({ native: 4, wasm: 1, postgres: 1 }[store], async (chance) => {
    changed += (await checkReads(chance, { app: variedApp(chance), reads: 20, writes: 40 })).changed;
  });
  assert.ok(changed > 5, `only ${changed} results changed`);
});

test.run();
