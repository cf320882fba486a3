import { test } from "uvu";
import * as assert from "uvu/assert";
import { store } from "../../../../support/engine.js";
import { forManySeeds } from "../../../execute/property/chance.js";
import { checkReads } from "./check-reads.js";

test("every live result and every cached answer equals a fresh run, for random schemas, rules, queries and writes", async () => {
  const total = { changed: 0, hits: 0 };
  await forManySeeds({ native: 12, wasm: 3, postgres: 2 }[store], async (chance) => {
    const { changed, hits } = await checkReads(chance);
    total.changed += changed;
    total.hits += hits;
  });
  assert.ok(total.changed > 10, `only ${total.changed} results changed`);
  // On PostgreSQL any commit empties the cache.
  if (store !== "postgres")
    assert.ok(total.hits > total.changed, `only ${total.hits} answers came from the cache`);
});

test.run();
