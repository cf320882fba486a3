import { badInput } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { ACCOUNT_MAIL_JOB, MAIL_JOB } from "../../features/jobs/job-kinds.ts";
import { jobRunnerOf } from "../../features/jobs/jobs.ts";
import { JOB_STATES, listJobs, type Job, type JobFilter } from "../../features/jobs/list-jobs.ts";
import type { Mail } from "../../features/outbound/mail-message.ts";
import { concealCodes, concealJob } from "./conceal.ts";

const PAGE_SIZE = 50;
const MAX_TEXT = 20_000;

export interface JobReport<Item = Job> {
  readonly items: readonly Item[];
  readonly hasOlder: boolean;
  /** The jobs that this server can run. */
  readonly names: readonly string[];
  readonly hasSmtp: boolean;
  readonly runsJobs: boolean;
}

export interface ShownMail extends Omit<Job, "name" | "args"> {
  readonly to: string;
  readonly from?: string;
  readonly subject: string;
  /** Only without `--smtp`, where it goes to the log anyway. */
  readonly text?: string | undefined;
  /** Whether `@accounts` asked for it. Its subject is then its kind, since its words are never stored. */
  readonly ofAccounts: boolean;
}

export async function jobReport(runtime: Runtime, params: Entries): Promise<JobReport> {
  const jobs = await listJobs(runtime, filterOf(params));
  return reportOf(runtime, jobs, (job) => {
    if (job.name !== MAIL_JOB && job.name !== ACCOUNT_MAIL_JOB)
      return { ...job, ...shortened(concealJob(job, Boolean(runtime.options.smtp))) };
    const { to, subject, error } = shownMail(runtime, job);
    return { ...job, args: { to, subject }, error };
  });
}

export async function mailReport(runtime: Runtime, params: Entries): Promise<JobReport<ShownMail>> {
  const filter = filterOf(params);
  const lists = [MAIL_JOB, ACCOUNT_MAIL_JOB].map((name) => listJobs(runtime, { ...filter, name }));
  const jobs = (await Promise.all(lists)).flat().sort((a, b) => (a.id < b.id ? 1 : -1));
  return reportOf(runtime, jobs, (job) => shownMail(runtime, job));
}

function shortened({ args, error }: Pick<Job, "args" | "error">): Pick<Job, "args" | "error"> {
  return { args: JSON.stringify(args).length > MAX_TEXT ? "(too long to show)" : args, error };
}

function reportOf<Item>(runtime: Runtime, jobs: readonly Job[], show: (job: Job) => Item): JobReport<Item> {
  const { smtp, noJobs, readOnly } = runtime.options;
  return {
    items: jobs.slice(0, PAGE_SIZE).map(show),
    hasOlder: jobs.length > PAGE_SIZE,
    names: [...jobRunnerOf(runtime).kinds.keys()].sort(),
    hasSmtp: Boolean(smtp),
    runsJobs: !noJobs && !readOnly,
  };
}

/** Only the parts that are named here leave the server: a waiting mail also has its headers and attachments. */
function shownMail({ options }: Runtime, { name, args, error, ...job }: Job): ShownMail {
  const { to, from, subject, text, html, kind } = (args ?? {}) as Partial<Mail> & { kind?: string };
  const safe = (words: string): string => (options.smtp ? concealCodes(words) : words);
  return {
    ...job,
    error: error && safe(error),
    to: addressesOf(to),
    ...(from && { from: addressesOf(from) }),
    subject: kind ?? safe(subject ?? ""),
    text: options.smtp ? undefined : (text ?? html)?.slice(0, MAX_TEXT),
    ofAccounts: name === ACCOUNT_MAIL_JOB,
  };
}

function addressesOf(addresses: Mail["to"] = []): string {
  return [addresses]
    .flat()
    .map((each) => (typeof each === "string" ? each : `${each.name} <${each.address}>`))
    .join(", ");
}

function filterOf({ state = "", name = "", before = "" }: Entries): JobFilter {
  const known = JOB_STATES.find((each) => each === state);
  if (state !== "" && !known) throw badInput(`\`state\` is one of ${JOB_STATES.join(", ")}.`);
  if (typeof name !== "string" || typeof before !== "string" || (name + before).includes("\0"))
    throw badInput("`name` and `before` must be text.");
  return { state: known, name, before, limit: PAGE_SIZE + 1 };
}
