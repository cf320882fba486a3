// What it costs a server to refuse requests that are over a limit. Each goes to a new server, twice.
import { ENGINE, file, folder, start } from "./servers.js";

const SCHEMA = `
  type Project { id: Int!  name: String  tasks: [Task!]! }
  type Task { id: Int!  title: String @search  data: JSON  tags: [String!]  project: Project }`;

const range = (length, make) => Array.from({ length }, (_, n) => make(n));
const spaced = (length, make) => range(length, make).join(" ");
const nested = (depth, open, inner, close) => `${open.repeat(depth)}${inner}${close.repeat(depth)}`;
const words = (length) => range(length, (n) => `w${n}`);

/** One variable, used in the filters of 3,000 fields. */
const reusing = (type, filter, v) => ({
  query: `query ($v: ${type}) { ${spaced(3000, (n) => `a${n}: readTask(input: ${filter}) { id }`)} }`,
  variables: { v },
});
const filtering = (v) => ({
  query: "query ($v: ReadTaskInput) { readTask(input: $v) { id } }",
  variables: { v },
});

const REQUESTS = {
  "a body of 40 MB": () => filtering({ title: { eq: "x".repeat(40e6) } }),
  "a document of 8 MB": () => ({ query: `{ __typename(a: [${"1 ".repeat(4e6)}]) }` }),
  "a million tokens": () => ({ query: `{ __typename(a: [${"1 ".repeat(1e6)}]) }` }),
  "ten million values": () => filtering({ id: { in: range(1e7, () => 1) } }),
  "a million objects": () => filtering({ or: range(1e6, () => ({})) }),
  "60,000 conditions": () => filtering({ or: range(60_000, (id) => ({ id: { gt: id } })) }),
  "30,000 fields": () => ({ query: `{ readTask { ${spaced(30_000, (n) => `a${n}: id`)} } }` }),
  "one field 20,000 times": () => ({ query: `{ ${"readTask { id } ".repeat(20_000)} }` }),
  "fragments that double 40 times": () => ({
    query: `{ readTask { ...F0 } } fragment F40 on Task { id } ${spaced(40, (n) => {
      const half = `project { tasks { ...F${n + 1} } }`;
      return `fragment F${n} on Task { a: ${half} b: ${half} }`;
    })}`,
  }),
  "a selection 20,000 deep": () => ({
    query: `{ readTask { ${nested(10_000, "project { tasks { ", "id", " } }")} } }`,
  }),
  "a filter 2,000 deep": () => ({
    query: `{ readTask(input: ${nested(1000, "{ project: { tasks_some: ", "{}", " } }")}) { id } }`,
  }),
  "a search for 100,000 words": () => ({
    query: "query ($v: String) { readTask(search: $v) { id } }",
    variables: { v: words(100_000).join(" ") },
  }),
  "a text of 30 MB, reused": () => reusing("String", "{ title: { contains: $v } }", "x".repeat(30e6)),
  "a list for `in`, reused": () => reusing("[String!]", "{ title: { in: $v } }", words(300_000)),
  "the longest list, reused": () =>
    reusing(
      "[Int!]",
      "{ id: { in: $v } }",
      range(1.99e6, (n) => n % 10),
    ),
  "a list for `hasEvery`, reused": () => reusing("[String!]", "{ tags: { hasEvery: $v } }", words(300_000)),
  "a JSON value, reused": () => reusing("JSON", "{ data: { eq: $v } }", words(300_000)),
  "a long `or`, reused": () =>
    reusing("ReadTaskInput", "$v", { or: range(20_000, (id) => ({ id: { gt: id } })) }),
};

const schema = file("refusals.graphql", SCHEMA);
const costs = [];
for (const [title, request] of Object.entries(REQUESTS)) {
  const body = Buffer.from(JSON.stringify(request()));
  const server = await start(ENGINE, ["serve", schema, "--port", "0", "--db", `${folder}/refusals.sqlite`]);
  const times = [];
  for (let round = 0; round < 2; round++) {
    const began = performance.now();
    const headers = { "content-type": "application/json" };
    const { errors } = await (await fetch(server.url, { method: "POST", headers, body })).json();
    times.push(performance.now() - began);
    if (errors?.[0].extensions.code !== "LIMIT_EXCEEDED")
      throw new Error(`${title}: ${errors?.[0].message ?? "no refusal"}`);
  }
  const cost = { time: Math.max(...times), memory: server.peakMemory() };
  await server.stop();
  console.log(`- ${title}: ${Math.round(cost.time)} ms, ${Math.round(cost.memory)} MB`);
  costs.push(cost);
}
const most = (name) => Math.round(Math.max(...costs.map((cost) => cost[name])));
console.log(
  `Of ${costs.length} refusals, the slowest took ${most("time")} ms, and the largest ${most("memory")} MB.`,
);
