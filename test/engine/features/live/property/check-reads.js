import { setTimeout as sleep } from "node:timers/promises";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../../engine/index.ts";
import { withEngine } from "../../../../support/engine.js";
import { CALLERS, randomApp } from "./random-app.js";

/**
 * Holds live queries and cached answers to fresh runs, after each of some random writes. It gives counts of what
 * happened, so that a test can tell that it was put to work. With `sharedDb`, a second engine on it makes half the writes.
 */
export async function checkReads(
  chance,
  {
    app = randomApp(chance),
    live = true,
    cached = true,
    patience = 30_000,
    reads = 12,
    writes = 25,
    sharedDb,
  } = {},
) {
  const other = sharedDb && (await openEngine({ schema: app.schema, db: sharedDb }));
  return withEngine(app.schema, other ? { db: sharedDb } : {}, async ({ engine }) => {
    for (const mutation of app.firstWrites()) await engine.execute(mutation);
    const readers = Array.from({ length: reads }, () => ({
      text: app.read(),
      auth: chance.pick(app.callers ?? CALLERS),
    }));
    for (const reader of live ? readers : []) void follow(engine, reader);

    const counts = { changed: 0, hits: 0 };
    let mutation = "the first writes";
    for (let turn = 0; turn <= writes; turn++) {
      // A query within a transaction never meets the cache.
      const fresh = await engine.transaction(async (tx) => {
        const results = [];
        for (const { text, auth } of readers) results.push(await tx.execute(text, {}, { auth }));
        return results;
      });
      for (const [index, reader] of readers.entries()) {
        const { text, auth } = reader;
        const expected = outcomeOf(fresh[index]);
        const story = `${text} for ${JSON.stringify(auth)} after ${mutation} on ${app.schema}`;
        assert.ok("data" in fresh[index], `${expected}: ${story}`);
        if (turn > 0 && expected !== reader.expected) counts.changed++;
        reader.expected = expected;

        if (cached)
          assert.is(
            outcomeOf(await engine.execute(text, {}, { auth })),
            expected,
            `Stale in the cache: ${story}`,
          );
        const deadline = Date.now() + patience;
        while (live && reader.latest !== expected && Date.now() < deadline) await sleep(0);
        if (live) assert.is(reader.latest, expected, `Stale live query: ${story}`);
      }
      await (other && turn % 2 ? other : engine).execute((mutation = app.mutation()));
    }
    const metrics = await (await engine.fetch("http://localhost/metrics")).text();
    counts.hits = Number(/^sdlite_cache_hits_total (\d+)/m.exec(metrics)[1]);
    return counts;
  }).finally(() => other?.close());
}

async function follow(engine, reader) {
  for await (const result of engine.subscribe(`subscription ${reader.text}`, {}, { auth: reader.auth }))
    reader.latest = outcomeOf(result);
}

/** A query and its live query differ only in where their errors lie in the text. */
function outcomeOf({ data, errors }) {
  return JSON.stringify([data, errors?.map(({ message, path }) => [message, path])]);
}
