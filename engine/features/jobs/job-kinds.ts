import type { Runtime } from "../../execute/context/runtime.ts";
import { beginEffects } from "../../execute/execute.ts";
import type { JobRun } from "../../plan/hooks.ts";
import type { Mail } from "../outbound/mail-message.ts";

export interface JobKind {
  /** A throw has the job tried again. */
  run(args: unknown, job: JobRun): Promise<unknown>;
  /** What is kept of the arguments once it is done. They may hold secrets, so by default nothing is. */
  summary?(args: unknown): unknown;
}

/** The engine's own jobs have names that start with this, which those of hooks may not. */
export const OWN_JOB_PREFIX = "sdlite:";
/** Nothing runs under this name. It lists the mails that have been sent. */
export const MAIL_JOB = `${OWN_JOB_PREFIX}mail`;
export const ACCOUNT_MAIL_JOB = `${OWN_JOB_PREFIX}account-mail`;

/** The jobs that a runtime can run, by name: the engine's own, and those of its hooks. */
export function jobKindsOf(runtime: Runtime): Map<string, JobKind> {
  const { hooks } = runtime;
  const hooked = [...(hooks?.jobs ?? [])].map(([name, run]): [string, JobKind] => [
    name,
    { run: (args, job) => run(args, job, beginEffects(runtime, undefined, "jobs").scope) },
  ]);
  const kinds = new Map(hooked);
  // Its arguments say only whom it is for and why.
  if (runtime.model.accounts)
    kinds.set(ACCOUNT_MAIL_JOB, {
      run: (args, job) => runtime.accounts!.sendMail(runtime, args, job),
      summary: (args) => args,
    });
  return kinds;
}

/** A mail's text may hold a link that logs its reader in. It is kept only where it went to the log anyway. */
export function mailSummary({ options }: Runtime, { from, to, subject, text, html }: Mail): Partial<Mail> {
  return { from, to, subject, ...(!options.smtp && { text, html }) };
}
