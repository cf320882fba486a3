// How cost grows with the number of rows, and with the depth of a filter.
import { join } from "node:path";
import { openEngine } from "../../engine/index.ts";
import { generate, sdl } from "./music.js";
import { folder, interleaved } from "./servers.js";
import { callsASecond, succeeding } from "./timing.js";

const schema = sdl
  .replace("type Genre { id: Int!  name: String", "$& @index")
  .replace("milliseconds: Int!", "$& @index");

const QUESTIONS = {
  "A row by key": (engine, scale) =>
    succeeding(engine, "query ($v: Int) { getTrack(id: $v) { name } }", (index) => ({
      v: 1 + ((index * 7919) % (3503 * scale)),
    })),
  "A selective relation filter": (engine, scale) =>
    succeeding(
      engine,
      "query ($v: String) { readArtist(input: { albums: { tracks: { genre: { name: { eq: $v } } } } }) { name } }",
      (index) => ({
        v: `Genre ${1 + (index % (25 * scale))}`,
      }),
    ),
  async "A late page"(engine) {
    const { data } = await engine.execute(
      "{ pageTrack(order: { milliseconds: ASC }, last: 50) { pageInfo { startCursor } } }",
    );
    const query =
      "query ($v: String) { pageTrack(order: { milliseconds: ASC }, first: 20, after: $v) { nodes { name } pageInfo { hasNextPage endCursor } } }";
    return succeeding(engine, query, () => ({ v: data.pageTrack.pageInfo.startCursor }));
  },
  "4 levels, all customers, for each row of the answer": (engine) =>
    succeeding(engine, "{ readCustomer { lastName invoices { total lines { quantity track { name } } } } }"),
};

/** The time that each question takes at 10 and 100 times the rows, over its time at 1. */
export async function withRows() {
  const engines = {};
  for (const scale of [1, 10, 100]) {
    engines[scale] = await openEngine({
      cache: 0,
      schema,
      db: join(folder, `scale-${scale}.sqlite`),
      durability: "relaxed",
    });
    await engines[scale].load(generate(scale));
  }

  const growth = [];
  for (const [title, ask] of Object.entries(QUESTIONS)) {
    const calls = {};
    for (const [scale, engine] of Object.entries(engines)) calls[scale] = await ask(engine, Number(scale));
    const rates = await interleaved(calls, (call) => callsASecond(call));
    growth.push([
      title,
      [10, 100].map((scale) => rates[1] / rates[scale] / (title.includes("for each row") ? scale : 1)),
    ]);
  }
  for (const engine of Object.values(engines)) await engine.close();
  return growth;
}

/** The time of a filter that goes round artist, albums and artist, at 20, 40 and 80 hops over its time at 10. */
export async function withDepth(data) {
  const engine = await openEngine({ cache: 0, schema: sdl });
  await engine.load(data);
  const cycle = (hops) => (hops === 0 ? { id: { gt: 0 } } : { albums: { artist: cycle(hops - 2) } });
  const query = "query ($input: ReadArtistInput) { aggregateArtist(input: $input) { count } }";
  const calls = Object.fromEntries(
    [10, 20, 40, 80].map((hops) => [hops, succeeding(engine, query, () => ({ input: cycle(hops) }))]),
  );
  const rates = await interleaved(calls, (call) => callsASecond(call));
  await engine.close();
  return [20, 40, 80].map((hops) => rates[10] / rates[hops]);
}
