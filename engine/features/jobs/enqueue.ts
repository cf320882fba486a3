import { badInput } from "../../base/engine-error.ts";
import { memoize } from "../../base/memoize.ts";
import type { Execution } from "../../execute/context/execution.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { outermostOf, type UnitOfWork } from "../../execute/context/unit-of-work.ts";
import type { Mail } from "../outbound/mail-message.ts";
import { MAIL_JOB, mailSummary } from "./job-kinds.ts";
import { insertJob } from "./job-table.ts";
import { jobRunnerOf, refuseIfReadOnly } from "./jobs.ts";

/** The transactions that have stored a job. The commit of one wakes the runner. */
const enqueuersOf = memoize((runtime: Runtime) => {
  const units = new WeakSet<UnitOfWork>();
  runtime.observers.add({
    ignoresChanges: true,
    committed: (unit) => void (units.has(unit) && jobRunnerOf(runtime).wake()),
  });
  return units;
});

/**
 * Stores a job in the execution's transaction, so that it runs only if that commits. Outside any transaction, it is
 * committed at once. `delay` is in milliseconds. Gives the job's id.
 */
export async function enqueue(execution: Execution, name: string, args: unknown, delay = 0): Promise<string> {
  const { runtime, unit, session } = execution;
  const { store, clock } = runtime;
  refuseIfReadOnly(runtime);
  if (session && !unit)
    throw badInput("A query cannot store a job. Make its field a mutation, or an @action.");
  const created = clock.now();
  const job = { name, args, state: "waiting", created, due: created + delay } as const;

  if (unit) {
    enqueuersOf(runtime).add(outermostOf(unit));
    return insertJob(unit.transaction, store.dialect, job);
  }
  const id = await store.write((transaction) => insertJob(transaction, store.dialect, job));
  jobRunnerOf(runtime).wake();
  return id;
}

/** Lists a mail that has been sent, as a job that is done. */
export async function recordMail(runtime: Runtime, mail: Mail): Promise<void> {
  const { store, clock, options, log } = runtime;
  if (options.readOnly) return;
  const now = clock.now();
  const row = {
    name: MAIL_JOB,
    args: mailSummary(runtime, mail),
    state: "done",
    due: now,
    created: now,
  } as const;
  // The mail has gone, so a failure here must not have its sender send it again.
  await store
    .write((transaction) => insertJob(transaction, store.dialect, row))
    .catch((error: Error) => log(`a mail was sent, but could not be listed: ${error.message}`));
  jobRunnerOf(runtime).wake();
}
