// What a read costs with the token of a login, against an outside token, on a database file, with no transport to hide the difference.
// Give a PostgreSQL URL to measure that. Also how long a wrong password and an unknown address take, and what logins do to other writes.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Source } from "graphql";
import { PASSWORD_COST } from "../../engine/features/accounts/passwords.ts";
import { signToken } from "../../engine/features/auth/sign-token.ts";
import { execute } from "../../engine/execute/execute.ts";
import { authenticate } from "../../engine/features/auth/authenticate.ts";
import { resultOf } from "../../engine/base/result.ts";
import { engineOn } from "../../engine/library/engine-on.ts";
import { openRuntime } from "../../engine/open-runtime.ts";
import { succeeding } from "./timing.js";

const CALLERS = 50;
const ROUNDS = 101;
const READS = 200;

const schema = `
  type Person @accounts { id: ID!  email: Email!  roles: [String!]!  notes: [Note!]! }
  type Note @allow(role: "user", to: [ALL], where: { author: { id: { eq: "$auth.sub" } } }) { id: ID!  text: String!  author: Person! }`;
const folder = mkdtempSync(join(tmpdir(), "sdlite-bench-"));
const options = { db: process.argv[2] ?? join(folder, "accounts.sqlite"), jwtSecret: "s".repeat(32) };
const { runtime } = await openRuntime([new Source(schema)], options);
const engine = engineOn(runtime, []);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

async function read(token) {
  const auth = await authenticate(runtime, `Bearer ${token}`);
  const { data, errors } = resultOf(await execute(runtime, { query: "{ readNote { id text } }", auth }));
  if (data?.readNote.length !== 10) throw new Error(JSON.stringify(errors ?? data));
}

async function signUp(name) {
  const { data } = await engine.execute(
    `mutation { signUp(input: { email: "${name}@example.com" }, password: "correct horse") { token } }`,
  );
  const { token } = data.signUp;
  const { sub } = JSON.parse(Buffer.from(token.split(".")[1], "base64url"));
  await engine.load({ Note: Array.from({ length: 10 }, (_, at) => ({ text: `note ${at}`, author: sub })) });
  return { login: token, outside: await signToken(options, { sub }) };
}

const realCost = { ...PASSWORD_COST };
Object.assign(PASSWORD_COST, { N: 16 });
const callers = [];
while (callers.length < CALLERS) callers.push(await signUp(`reader${callers.length}`));
Object.assign(PASSWORD_COST, realCost);

// Rounds alternate, so that drift hits both alike.
const times = { outside: [], login: [] };
for (let round = 0; round < ROUNDS; round++) {
  for (const kind of round % 2 ? ["outside", "login"] : ["login", "outside"]) {
    const reads = async () => {
      for (let count = 0; count < READS; count++) await read(callers[count % CALLERS][kind]);
    };
    times[kind].push(((await timed(reads)) * 1000) / READS);
  }
}
const ratio = median(times.login.map((time, round) => time / times.outside[round]));
console.log(`a read, with an outside token: ${median(times.outside).toFixed(1)} µs`);
console.log(`a read, with a login's token: ${median(times.login).toFixed(1)} µs (${ratio.toFixed(2)}×)`);

await signUp("ann");
const guess = (name) =>
  engine.execute(`mutation { logIn(email: "${name}@example.com", password: "wrong") { token } }`);
const refusals = { ann: [], nobody: [] };
for (let round = 0; round < 7; round++)
  for (const name of ["ann", "nobody"]) refusals[name].push(await timed(() => guess(name)));
const [wrong, unknown] = [median(refusals.ann), median(refusals.nobody)];
console.log(`a wrong password: ${wrong.toFixed(0)} ms; an unknown address: ${(unknown / wrong).toFixed(2)}×`);

let isHashing = true;
const flood = Promise.all(Array.from({ length: 8 }, (_, at) => guess(`stranger${at}`))).then(
  () => (isHashing = false),
);
const write = succeeding(
  engine,
  `mutation { updateManyNote(where: { text: { eq: "note 0" } }, set: { text: "note 0" }, limit: 1) { affected } }`,
);
const writes = [];
while (isHashing) {
  writes.push(await timed(write));
  await new Promise((resolve) => setTimeout(resolve, 5));
}
await flood;
console.log(
  `a write during 8 logins at once: ${median(writes).toFixed(1)} ms, and at worst ${(Math.max(...writes) / wrong).toFixed(2)}× one login`,
);

await engine.close();
rmSync(folder, { recursive: true });
