import type { Runtime } from "../../execute/context/runtime.ts";
import { bound, joined, literal, sql, type Sql } from "../../sql/sql.ts";
import { hasJobTable, JOBS, time } from "./job-table.ts";
import { jobRunnerOf, refuseIfReadOnly } from "./jobs.ts";

export const JOB_STATES = ["waiting", "running", "failed", "done"] as const;
export type JobState = (typeof JOB_STATES)[number];

export interface Job {
  readonly id: string;
  readonly name: string;
  /** Null once it is done, but for a mail's addresses and subject. */
  readonly args: unknown;
  readonly state: JobState;
  readonly attempts: number;
  /** Why its last attempt failed. */
  readonly error: string | null;
  readonly createdAt: string;
  /** When it is due, or when it ended. */
  readonly at: string;
}

export interface JobFilter {
  readonly state?: JobState | undefined;
  readonly name?: string | undefined;
  /** Only those that are older than the job with this id. */
  readonly before?: string | undefined;
  /** 100 by default. */
  readonly limit?: number | undefined;
}

type Row = [string, string, string, JobState, number, string | null, number, number];

/** The stored jobs, newest first. */
export async function listJobs({ store, clock }: Runtime, filter: JobFilter = {}): Promise<Job[]> {
  const state = sql`(case when claim is not null and due > ${time(clock.now())} then 'running' else state end)`;
  const tests: Sql[] = [sql`state <> 'schedule'`];
  if (filter.state) tests.push(sql`${state} = ${bound(filter.state)}`);
  if (filter.name) tests.push(sql`name = ${bound(filter.name)}`);
  if (filter.before) tests.push(sql`id < ${bound(filter.before)}`);
  const statement = sql`select id, name, args, ${state}, attempts, error, created, due from ${JOBS} where ${joined(tests, sql` and `)} order by id desc limit ${literal(filter.limit ?? 100)}`;

  const rows = await store.read(async (session) =>
    (await hasJobTable(session, store.dialect)) ? session.rows(statement) : [],
  );
  return (rows as Row[]).map(([id, name, args, state, attempts, error, created, due]) => ({
    id,
    name,
    args: JSON.parse(args) as unknown,
    state,
    attempts: Number(attempts),
    error,
    createdAt: new Date(Number(created)).toISOString(),
    at: new Date(Number(due)).toISOString(),
  }));
}

/** Makes a failed or waiting job due now, with all its attempts ahead of it. False where there is no such job. */
export async function retryJob(runtime: Runtime, id: string): Promise<boolean> {
  const { store, clock } = runtime;
  refuseIfReadOnly(runtime);
  const statement = sql`update ${JOBS} set state = 'waiting', attempts = 0, due = ${time(clock.now())} where id = ${bound(id)} and state in ('failed', 'waiting') and claim is null`;
  const found = await store.write(
    async (transaction) =>
      (await hasJobTable(transaction, store.dialect)) && (await transaction.run(statement)) > 0,
  );
  if (found) jobRunnerOf(runtime).wake();
  return found;
}
