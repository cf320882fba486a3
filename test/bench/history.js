// What noting operations for the studio's console costs a quick query, against a server without the studio. No socket hides the difference.
import { Source } from "graphql";
import { closeRuntime, openRuntime } from "../../engine/open-runtime.ts";
import { respond } from "../../engine/server/endpoint.ts";
import { siteOf } from "../../engine/server/serve-process.ts";
import { lazyStudio } from "../../engine/studio/lazy-studio.ts";

const ROUNDS = 1001;
const CALLS = 200;

const { runtime } = await openRuntime([new Source("type Seed { id: Int!  name: String }")], {
  db: ":memory:",
});
const address = { host: "127.0.0.1", port: 0 };
const [noting, plain] = [lazyStudio, undefined].map((studio) =>
  siteOf(runtime, { address, studio }, () => []),
);
const headers = { "content-type": "application/json" };
const body = new TextEncoder().encode(JSON.stringify({ query: "{ getSeed(id: 1) { name } }" }));
const request = { method: "POST", url: "/graphql", header: (name) => headers[name], body: () => body };

/** In microseconds a query. */
async function timeOn(site) {
  const started = performance.now();
  for (let call = 0; call < CALLS; call++) await respond(site, request);
  return ((performance.now() - started) * 1000) / CALLS;
}

const rounds = [];
for (let round = 0; round < ROUNDS; round++) {
  // Each goes first as often as the other.
  const times = [await timeOn(noting), await timeOn(plain), await timeOn(plain), await timeOn(noting)];
  rounds.push([(times[0] + times[3]) / 2, (times[1] + times[2]) / 2]);
}
if (noting.history.read("recent").length === 0 || noting.history.read("failed").length > 0)
  throw new Error("The queries were not noted as successes.");

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
console.log(
  `a cached query without the studio: ${median(rounds.map(([, without]) => without)).toFixed(2)} µs`,
);
console.log(`noting it adds: ${median(rounds.map(([noted, without]) => noted - without)).toFixed(2)} µs`);
await closeRuntime(runtime);
