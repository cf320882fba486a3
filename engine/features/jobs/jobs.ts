import { badInput } from "../../base/engine-error.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { Store } from "../../store/store.ts";
import { JobRunner, type JobCounts } from "./job-runner.ts";

const runners = new WeakMap<Store, JobRunner>();

export function jobRunnerOf(runtime: Runtime): JobRunner {
  let runner = runners.get(runtime.store);
  if (!runner) runners.set(runtime.store, (runner = new JobRunner(runtime)));
  return runner;
}

/** Has a runtime run jobs by itself. One that expects none looks for none until it has stored one. */
export function startJobs(runtime: Runtime): void {
  const { readOnly, noJobs, smtp } = runtime.options;
  const runner = jobRunnerOf(runtime);
  if (readOnly || noJobs) return;
  runner.start();
  if (smtp || runner.kinds.size > 0) runner.wake();
}

export function runDueJobs(runtime: Runtime): Promise<JobCounts> {
  refuseIfReadOnly(runtime);
  return jobRunnerOf(runtime).runDue();
}

export async function stopJobs({ store }: Runtime): Promise<void> {
  await runners.get(store)?.close();
}

export function refuseIfReadOnly({ options }: Runtime): void {
  if (options.readOnly) throw badInput("The engine is read-only, so it can neither store jobs nor run them.");
}
