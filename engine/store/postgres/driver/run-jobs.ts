import type { Transaction } from "../../session.ts";
import type { PostgresConnection } from "./connection.ts";
import { locked, type Refusal } from "./errors.ts";
import { Lockstep } from "./lockstep.ts";
import type { PipelinedWork } from "./pipelined-work.ts";
import type { FeedTransaction, PostgresTransaction } from "./transaction.ts";

export interface Job {
  readonly alone: boolean;
  readonly independent: boolean;
  readonly work: (transaction: Transaction) => Promise<unknown>;
  /** The first run of the work, which has started already. A failure in it spoils the whole transaction. */
  pipelined?: PipelinedWork | undefined;
  readonly resolve: (result: unknown) => void;
  readonly failed: (error: unknown) => void;
  /** Why the server refused the last of its statements that failed, in its latest attempt. */
  refusal?: Refusal | undefined;
}

/** Tells a job's caller how it went. It is called once the transaction is committed. */
export type Outcome = () => void;

/** Runs jobs in order within one transaction, so that each can fail alone. It throws if the whole is spoiled. */
export async function runJobs(
  jobs: readonly Job[],
  transaction: PostgresTransaction,
  connection: PostgresConnection,
): Promise<Outcome[]> {
  async function inTurn(job: Job): Promise<Outcome> {
    const { resolve, failed } = job;
    const isBare = jobs.length === 1 || job.pipelined !== undefined;
    job.refusal = connection.refusal = undefined;
    async function whole(): Promise<unknown> {
      const result = await run(job, transaction);
      // A hook may have gone on without a write that only had to wait a little longer.
      if (connection.refusal === "locked" && !job.alone) throw locked();
      return result;
    }
    try {
      const result = await (isBare ? whole() : transaction.savepoint(whole));
      return () => resolve(result);
    } catch (error) {
      job.refusal = connection.refusal;
      if (isBare || connection.spoiled) throw error;
      return () => failed(error);
    }
  }

  /** All succeed, or all are undone and there are no outcomes. */
  async function abreast(group: readonly Job[]): Promise<Outcome[] | undefined> {
    const shared = new Lockstep(connection, transaction);
    try {
      return await transaction.savepoint(async () => {
        const results = await Promise.allSettled(group.map((job) => run(job, shared)));
        return results.map((result, index) => {
          if (result.status === "rejected") throw result.reason;
          if (shared.refused) throw new Error("A job needs a savepoint.");
          return () => group[index]!.resolve(result.value);
        });
      });
    } catch (error) {
      if (connection.spoiled || group.some(({ pipelined }) => pipelined)) throw error;
      return undefined;
    }
  }

  const outcomes: Outcome[] = [];
  for (const group of runsOf(jobs)) {
    const all = group.length > 1 ? await abreast(group) : undefined;
    if (all) outcomes.push(...all);
    else for (const job of group) outcomes.push(await inTurn(job));
  }
  return outcomes;
}

function run({ pipelined, work }: Job, transaction: FeedTransaction): Promise<unknown> {
  return pipelined ? pipelined.runIn(transaction) : work(transaction);
}

/** Whether all of a job's statements are known, and none has an answer that it waits for. */
export function isComplete({ pipelined }: Job): boolean {
  return pipelined?.state === "complete";
}

/** Independent jobs that follow each other, and that wait for answers, form one run. Any other job is a run by itself. */
function runsOf(jobs: readonly Job[]): Job[][] {
  const sharesTrips = (job: Job): boolean => job.independent && !isComplete(job);
  const runs: Job[][] = [];
  for (const job of jobs) {
    const last = runs.at(-1);
    if (last && sharesTrips(job) && sharesTrips(last[0]!)) last.push(job);
    else runs.push([job]);
  }
  return runs;
}
