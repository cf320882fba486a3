import type { Transaction } from "../../session.ts";
import type { PostgresConnection } from "./connection.ts";
import { Lockstep } from "./lockstep.ts";
import type { PostgresTransaction } from "./transaction.ts";

export interface Job {
  readonly alone: boolean;
  readonly independent: boolean;
  readonly work: (transaction: Transaction) => Promise<unknown>;
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/** Tells a job's caller how it went. It is called once the transaction is committed. */
export type Outcome = () => void;

/** Runs jobs in order within one transaction, so that each can fail alone. It throws if the whole is spoiled. */
export async function runJobs(
  jobs: readonly Job[],
  transaction: PostgresTransaction,
  connection: PostgresConnection,
): Promise<Outcome[]> {
  const spoiled = (): boolean => connection.lost || connection.contended;

  async function inTurn({ work, resolve, reject }: Job): Promise<Outcome> {
    try {
      const result = await (jobs.length === 1
        ? work(transaction)
        : transaction.savepoint(() => work(transaction)));
      return () => resolve(result);
    } catch (error) {
      if (jobs.length === 1 || spoiled()) throw error;
      return () => reject(error);
    }
  }

  /** All succeed, or all are undone and there are no outcomes. */
  async function abreast(group: readonly Job[]): Promise<Outcome[] | undefined> {
    const shared = new Lockstep(connection, transaction);
    try {
      return await transaction.savepoint(async () => {
        const results = await Promise.allSettled(group.map(({ work }) => work(shared)));
        return results.map((result, index) => {
          if (result.status === "rejected") throw result.reason;
          if (shared.refused) throw new Error("A job needs a savepoint.");
          return () => group[index]!.resolve(result.value);
        });
      });
    } catch (error) {
      if (spoiled()) throw error;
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

/** Independent jobs that follow each other form one run. Any other job is a run by itself. */
function runsOf(jobs: readonly Job[]): Job[][] {
  const runs: Job[][] = [];
  for (const job of jobs) {
    const last = runs.at(-1);
    if (job.independent && last?.[0]!.independent) last.push(job);
    else runs.push([job]);
  }
  return runs;
}
