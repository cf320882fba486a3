// What a row rule costs against the same filter, and what a hook costs, through the library on a database in memory.
import { openEngine } from "../../engine/index.ts";

const ROUNDS = 7;
const ROUND_MS = 150;

const schemaWith = (userRule = "", noteRule = "") => `
  type User ${userRule} { id: ID!  notes: [Note!]! }
  type Note ${noteRule} { id: ID!  text: String!  rank: Int  author: User!  loud: String @resolver(needs: ["text"]) }`;
const rows = {
  User: Array.from({ length: 500 }, (_, index) => ({ id: `u${index}` })),
  Note: Array.from({ length: 10_000 }, (_, index) => ({
    id: `n${index}`,
    text: `note ${index}`,
    rank: index % 97,
    author: `u${index % 500}`,
  })),
};
const makeHooks = () => ({
  Note: {
    beforeUpdate: (input) => ({ ...input, text: input.text.trim() }),
    fields: { loud: ({ text }) => text.toUpperCase() },
  },
});

async function engineWith(options) {
  const engine = await openEngine({ cache: 0, schema: schemaWith(), ...options });
  await engine.load(rows);
  return engine;
}

const plain = await engineWith({});
const ruled = await engineWith({
  schema: schemaWith(
    `@allow(role: "user", to: [READ])`,
    `@allow(role: "user", to: [ALL], where: { author: { id: { eq: "$auth.sub" } } })`,
  ),
});
const hosted = await engineWith({ hooks: makeHooks() });
const sandboxed = await engineWith({ hooks: `export default (${makeHooks})()` });

const on = (engine, operation) => async () => {
  const { data, errors } = await engine.execute(operation, { sub: "u7" }, { auth: { sub: "u7" } });
  if (errors) throw new Error(errors[0].message);
  return JSON.stringify(data);
};

/** Prints each case's median time as a multiple of the first's. Rounds alternate, so that drift hits all alike. */
async function compare(title, cases) {
  const times = Object.values(cases).map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, run] of Object.values(cases).entries()) {
      const started = performance.now();
      let count = 0;
      for (; performance.now() - started < ROUND_MS; count++) await run();
      times[index].push(((performance.now() - started) * 1000) / count);
    }
  }
  const medians = times.map((each) => each.sort((a, b) => a - b)[ROUNDS >> 1]);
  for (const [index, name] of Object.keys(cases).entries())
    console.log(
      `${title}, ${name}: ${medians[index].toFixed(1)} µs (${(medians[index] / medians[0]).toFixed(2)}×)`,
    );
}

const FILTERED = "query ($sub: ID) { readNote(input: { author: { id: { eq: $sub } } }) { id text } }";
const reads = { "by a filter": on(plain, FILTERED), "by a rule": on(ruled, "{ readNote { id text } }") };
if ((await reads["by a filter"]()) !== (await reads["by a rule"]()))
  throw new Error("The rule and the filter differ.");
await compare("20 of 10,000 rows", { ...reads, "by a filter, beside unused hooks": on(sandboxed, FILTERED) });

const UPDATE = `mutation { updateNote(input: { id: "n7", text: "changed" }) { id } }`;
await compare("an update", {
  plain: on(plain, UPDATE),
  "under a rule": on(ruled, UPDATE),
  "with a host hook": on(hosted, UPDATE),
  "with a sandboxed hook": on(sandboxed, UPDATE),
});

await compare("a field of 20 rows", {
  stored: on(plain, "{ readNote(limit: 20) { text } }"),
  "by a host hook": on(hosted, "{ readNote(limit: 20) { loud } }"),
  "by a sandboxed hook": on(sandboxed, "{ readNote(limit: 20) { loud } }"),
});

await Promise.all([plain, ruled, hosted, sandboxed].map((engine) => engine.close()));
