// Whether time tells that an email has an account: in the answer to a request, or in a read that follows it while the job runs.
// Give a PostgreSQL URL to measure that.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openEngine } from "../../engine/index.ts";
import { PASSWORD } from "../support/accounts.js";
import { withSmtp } from "../support/smtp.js";
import { succeeding } from "./timing.js";

const ROUNDS = 101;
const schema = "type Person @accounts(requireVerified: true) { id: ID!  email: Email! }";
const REQUESTS = {
  requestPasswordReset: (email) => `mutation { requestPasswordReset(email: "${email}") }`,
  "signUp, less its hashing": (email) =>
    `mutation { signUp(input: { email: "${email}" }, password: "${PASSWORD}") { token } }`,
};

const folder = mkdtempSync(join(tmpdir(), "sdlite-bench-"));
/** The lower quartile, which leaves out the times that the jobs of earlier rounds fell into. */
const typical = (values) => values.toSorted((a, b) => a - b)[values.length >> 2];
async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

await withSmtp(async (smtp) => {
  const engine = await openEngine({
    schema,
    smtp: smtp.url,
    db: process.argv[2] ?? join(folder, "mail.sqlite"),
  });
  await engine.load({
    Person: Array.from({ length: ROUNDS }, (_, at) => ({ email: `taken${at}@example.com` })),
  });
  async function reads() {
    for (let count = 0; count < 10; count++) {
      await new Promise(setImmediate);
      await succeeding(engine, "{ aggregatePerson { count } }")();
    }
  }

  for (const [name, request] of Object.entries(REQUESTS)) {
    const times = { taken: { answer: [], reads: [] }, free: { answer: [], reads: [] } };
    for (let round = 0; round < ROUNDS; round++) {
      for (const kind of round % 2 ? ["taken", "free"] : ["free", "taken"]) {
        times[kind].answer.push(await timed(succeeding(engine, request(`${kind}${round}@example.com`))));
        times[kind].reads.push(await timed(reads));
      }
    }
    for (const part of ["answer", "reads"]) {
      const [taken, free] = [typical(times.taken[part]), typical(times.free[part])];
      console.log(
        `${name}, ${part}: ${free.toFixed(1)} ms with no account, and ${(taken / free).toFixed(2)}× with one`,
      );
    }
  }
  await engine.close();
});
rmSync(folder, { recursive: true });
