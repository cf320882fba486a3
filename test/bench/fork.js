// What one test's own database costs: a fork of Chinook-sized data, against opening an engine and loading the rows.
import { openEngine } from "../../engine/index.ts";
import { generate, sdl as schema } from "./music.js";
import { callsASecond, succeeding } from "./timing.js";

// The generated tables are about half of Chinook's rows.
const load = generate(2);

async function millisecondsFor(open) {
  async function test() {
    await using engine = await open();
    await succeeding(engine, "{ getTrack(id: 1) { name album { title } } }")();
  }
  await test();
  return 1000 / (await callsASecond(test, 2000));
}

console.log(`rows: ${Object.values(load).flat().length}`);
for (const sandbox of [false, true]) {
  await using parent = await openEngine({ schema, load, sandbox });
  const fork = await millisecondsFor(parent.fork);
  const fresh = await millisecondsFor(() => openEngine({ schema, load, sandbox }));
  const store = sandbox ? "wasm" : "native";
  console.log(`${store}, fork, query and close: ${fork.toFixed(1)} ms`);
  console.log(
    `${store}, open, load, query and close: ${fresh.toFixed(0)} ms (${(fresh / fork).toFixed(0)}x)`,
  );
}
