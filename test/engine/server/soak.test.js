// SOAK_ROUNDS=600 runs it for some minutes.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openRuntime } from "../../../engine/open-runtime.ts";
import { serveProcess } from "../../../engine/server/serve-process.ts";
import { eventually, metric, openSocket } from "../../support/live.js";

const ROUNDS = Number(process.env.SOAK_ROUNDS ?? 9);
const CYCLES = 15;
const MEGABYTE = 1024 * 1024;
/** Every document and row is this heavy, so that the caches fill early and anything kept for good shows. */
const BALLAST = "x".repeat(40_000);

const SCHEMA = "type Post { id: Int!  title: String!  size: Int @resolver }";
const HOOKS = `export default {
  Post: {
    beforeCreate: (input) => ({ ...input, title: input.title.toUpperCase() }),
    beforeEvent: (event) => event.row.id > 0,
    fields: { size: (row) => row.title.length },
  },
}`;

setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc");

async function memory() {
  collect();
  await new Promise(setImmediate);
  collect();
  const { heapUsed, external, rss } = process.memoryUsage();
  return { held: heapUsed + external, rss };
}

/** Subscribes by both transports with documents never seen before, writes, and leaves without a goodbye. */
async function cycle(url, id) {
  const socket = await openSocket(url);
  const live = `subscription { getPost(id: ${id}) { size } } #${BALLAST}`;
  await socket.subscribe("live", live);
  await socket.subscribe(
    "gone",
    `subscription { deletedPost(input: { id: { eq: ${id} } }) { title } } #${BALLAST}`,
  );
  const stream = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "text/event-stream" },
    body: JSON.stringify({ query: `subscription { e${id}: createdPost { title } } #${BALLAST}` }),
  });

  await socket.subscribe(
    "create",
    `mutation { createPost(input: { id: ${id}, title: "${BALLAST}" }) { id } }`,
  );
  await eventually(() => socket.results("live"), [null, { size: BALLAST.length }]);
  await socket.subscribe("delete", `mutation { deletePost(input: { id: ${id} }) { id } }`);
  await eventually(() => socket.results("gone").length, 1);
  socket.socket.terminate();
  await stream.body.cancel();
}

test("memory stays flat under subscriptions, hooks and ever-new documents", async () => {
  const { runtime } = await openRuntime([new Source(SCHEMA)], { hooks: HOOKS });
  const service = await serveProcess(runtime, { address: { host: "127.0.0.1", port: 0 }, faults: [] });
  const samples = [];
  try {
    for (let round = 0; round < ROUNDS; round++) {
      for (let index = 1; index <= CYCLES; index++) await cycle(service.url, round * CYCLES + index);
      await eventually(() => metric(service.url, "sdlite_subscriptions"), 0);
      samples.push(await memory());
    }
    assert.is(runtime.observers.size, 0);
  } finally {
    await service.close();
  }

  // The first third warms up. A cache drops half of itself at a time, so peaks are compared.
  const peak = (third, measure) =>
    Math.max(
      ...samples.slice((ROUNDS * third) / 3, (ROUNDS * (third + 1)) / 3).map((sample) => sample[measure]),
    );
  const growth = (measure) => (peak(2, measure) - peak(1, measure)) / MEGABYTE;
  if (process.env.SOAK_ROUNDS) console.log(`growth in MB: held ${growth("held")}, resident ${growth("rss")}`);
  // The cache of prepared statements fills slowly, and takes some megabytes in the end.
  assert.ok(growth("held") < Math.min(ROUNDS / 6, 8), `the heap grew by ${growth("held")} MB`);
  assert.ok(growth("rss") < 64, `the process grew by ${growth("rss")} MB`);
});

test.run();
