// engine.execute against drizzle-graphql compiled by graphql-jit, with no HTTP between.
import assert from "node:assert/strict";
import { join } from "node:path";
import { parse } from "graphql";
import { compileQuery } from "graphql-jit";
import { openEngine } from "../../engine/index.ts";
import { sdl, writePeerDatabase } from "./music.js";
import { drizzleSchema } from "./peers/drizzle-schema.js";
import { folder, interleaved } from "./servers.js";
import { callsASecond } from "./timing.js";
import { bodyOf, plain, workloadsFor } from "./workloads.js";

export async function inProcess(data) {
  const engine = await openEngine({
    cache: 0,
    schema: sdl,
    db: join(folder, "library.sqlite"),
    durability: "relaxed",
  });
  await engine.load(data);
  const peer = drizzleSchema(writePeerDatabase(join(folder, "library-peer.sqlite"), data));

  const ratios = [];
  for (const [name, workload] of Object.entries(workloadsFor(data)).filter(
    ([, { drizzle, literal }]) => drizzle && !literal,
  )) {
    const variables = (index) => ({ v: workload.values[index % workload.values.length] });
    const { query } = bodyOf(name, workload, "sdlite");
    const compiled = compileQuery(peer, parse(bodyOf(name, workload, "drizzle").query));
    const calls = {
      ours: (index) => engine.execute(query, variables(index)),
      theirs: (index) => compiled.query(undefined, {}, variables(index)),
    };
    assert.equal(plain(await calls.ours(1)), plain(await calls.theirs(1)));
    const { ours, theirs } = await interleaved(calls, (call) => callsASecond(call, 500));
    ratios.push([workload.title, ours / theirs]);
  }
  await engine.close();
  return ratios;
}
