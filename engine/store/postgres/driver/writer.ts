import type { Transaction } from "../../session.ts";
import type { WriteOptions } from "../../store.ts";
import { BatchQueue } from "./batch-queue.ts";
import type { Cluster } from "./cluster.ts";
import { Committer, type CommitOptions, type Company, type Failure } from "./commit.ts";
import { Contended, Disconnected } from "./errors.ts";
import { PipelinedWork } from "./pipelined-work.ts";
import { isComplete, type Job } from "./run-jobs.ts";

/** How long complete work waits for the batch before it, in the hope of more company. */
const BATCH_WAIT_MS = 20;
/** Work that sends more than this keeps a round trip to itself. */
const MAX_SHARED_SIZE = 65_536;
/** After so many conflicts a job runs while no other of any engine does, so only another program is in its way. */
const CONFLICTS_BEFORE_SOLITUDE = 3;
const MAX_CONFLICTS = 12;
/** A batch that pipelined work has spoiled so often goes on step by step, where each job fails alone. */
const MAX_SETBACKS = 3;
const MAX_PAUSE_MS = 1000;

/** A job, and what has become of it so far. */
interface Entry extends Job {
  readonly countsKeys: boolean;
  readonly quick: boolean;
  independent: boolean;
  conflicts: number;
  setbacks: number;
  readonly reject: (error: unknown) => void;
  reconnected?: boolean;
  /** Set once it has been run again over a duplicate. */
  doubted?: boolean;
  lockedSince?: number;
}

/**
 * Runs an engine's writes as serializable transactions, side by side. Those that would conflict, because they count
 * keys or have conflicted before, queue up and take turns with other engines' queues. Those that wait together in
 * the queue share a turn and a commit, each in a savepoint, and so do plain creates. Pipelined work that is
 * complete needs no turn, and shares a round trip with the rest, if it is quick.
 */
export class Writer {
  readonly #committer: Committer;
  readonly #lockTimeout: number;
  readonly #queue = new BatchQueue<Entry>((batch) => this.#run(batch, true));
  readonly #complete = new BatchQueue<Entry>((batch) => this.#run(batch, true), BATCH_WAIT_MS);
  readonly #unfinished = new Set<Promise<unknown>>();

  constructor(cluster: Cluster, options: CommitOptions) {
    this.#committer = new Committer(cluster, options);
    this.#lockTimeout = options.lockTimeout || Infinity;
  }

  transact<T>(
    work: (transaction: Transaction) => Promise<T>,
    {
      committed,
      alone = false,
      independent = false,
      countsKeys = false,
      pipelined = false,
      quick = false,
    }: WriteOptions<T> = {},
  ): Promise<T> {
    const done = new Promise<T>((resolve, reject) => {
      const entry: Entry = {
        work,
        alone,
        independent,
        countsKeys,
        quick,
        conflicts: 0,
        setbacks: 0,
        resolve(result) {
          resolve(result as T);
          committed?.(result as T);
        },
        reject,
        failed: (error) => this.#failed(entry, error),
      };
      if (pipelined) void this.#startEarly(entry);
      else this.#dispatch(entry);
    });
    const forget = (): boolean => this.#unfinished.delete(done);
    this.#unfinished.add(done);
    done.then(forget, forget);
    return done;
  }

  async close(): Promise<void> {
    while (this.#unfinished.size > 0) await Promise.allSettled(this.#unfinished);
  }

  async #startEarly(entry: Entry): Promise<void> {
    const pipelined = new PipelinedWork(entry.work);
    await pipelined.paused;
    if (pipelined.state !== "failed") entry.pipelined = pipelined;
    this.#dispatch(entry);
  }

  #dispatch(entry: Entry): void {
    const { quick, pipelined } = entry;
    if (needsQueue(entry)) this.#queue.add(entry);
    else if (isComplete(entry) && quick && pipelined!.size <= MAX_SHARED_SIZE) this.#complete.add(entry);
    else void this.#run([entry]);
  }

  async #run(batch: readonly Entry[], queued = false): Promise<void> {
    const attempt = await this.#committer.attempt(batch, queued ? companyOf(batch) : "any");
    if (!("outcomes" in attempt)) return this.#recover(batch, queued, attempt);
    for (const settle of attempt.outcomes) settle();
  }

  async #recover(batch: readonly Entry[], queued: boolean, failure: Failure): Promise<void> {
    const { error, stage, lost, contended } = failure;
    const first = batch[0]!;
    const fail = (reason: unknown): void => batch.forEach(({ reject }) => reject(reason));

    if (lost && stage === "committing") return fail(unknownOutcome());
    const hadPipelined = batch.some(({ pipelined }) => pipelined);
    // Work that has had answers from this attempt cannot go on in another.
    for (const entry of batch) if (!isComplete(entry)) await stopPipelining(entry);
    if (lost) {
      if (first.reconnected || (first.alone && stage !== "beginning")) return fail(new Disconnected());
      for (const entry of batch) entry.reconnected = true;
      return this.#run(batch, queued);
    }
    if (stage === "beginning" && !contended) return fail(error);
    if (first.alone && stage !== "beginning") return fail(contended ? new Contended() : error);
    if (contended) {
      for (const entry of batch) entry.conflicts++;
      if (first.conflicts === MAX_CONFLICTS) return fail(new Contended());
      if (!queued) return this.#queue.add(first);
      await new Promise((resolve) => setTimeout(resolve, Math.random() * first.conflicts ** 2));
      return this.#run(batch, true);
    }
    if (hadPipelined) return this.#retryPipelined(batch, queued, failure);
    if (batch.length === 1) return first.failed(error);
    // There is no telling which of them spoiled the commit, so each tries again alone.
    for (const entry of batch) await this.#run([entry], true);
  }

  /**
   * The work whose statement failed runs again step by step, which finds out why. If that is not known, all do. What
   * still shares a commit runs at once, with no newcomers, or a stream of failing writes would keep it out for good.
   */
  async #retryPipelined(batch: readonly Entry[], queued: boolean, failure: Failure): Promise<void> {
    const { culprit, refusal } = failure;
    const guilty = culprit && batch.find(({ pipelined }) => pipelined === culprit);
    if (guilty && refusal === "duplicate") guilty.doubted = true;
    for (const entry of batch) entry.setbacks++;
    const goesOn = guilty && batch.every(({ setbacks }) => setbacks < MAX_SETBACKS);
    for (const entry of goesOn ? [guilty] : batch)
      Object.assign(entry, { pipelined: undefined, independent: false });

    const staying = queued ? batch.filter((entry) => entry.pipelined || needsQueue(entry)) : [];
    for (const entry of batch) if (!staying.includes(entry)) this.#dispatch(entry);
    if (staying.length > 0) await this.#run(staying, true);
  }

  /** Decides whether a job's failure is its own, or may be another transaction's doing. */
  #failed(entry: Entry, error: unknown): void {
    if (entry.refusal === "locked") {
      const waited = Date.now() - (entry.lockedSince ??= Date.now());
      if (waited >= this.#lockTimeout) return entry.reject(error);
      return void setTimeout(() => void this.#run([entry]), Math.min(waited, MAX_PAUSE_MS));
    }
    // A unique index also sees rows that are newer than the snapshot, such as the one that an upsert looked for.
    if (entry.refusal !== "duplicate" || entry.doubted) return entry.reject(error);
    entry.doubted = true;
    this.#queue.add(entry);
  }
}

function needsQueue(entry: Entry): boolean {
  const { alone, independent, countsKeys, doubted = false } = entry;
  return alone || countsKeys || doubted || (independent && !isComplete(entry));
}

async function stopPipelining(entry: Entry): Promise<void> {
  await entry.pipelined?.abandon();
  entry.pipelined = undefined;
}

function companyOf(batch: readonly Entry[]): Company {
  if (batch.some(({ alone, conflicts }) => alone || conflicts >= CONFLICTS_BEFORE_SOLITUDE)) return "none";
  return batch.some(({ countsKeys, conflicts, doubted }) => countsKeys || conflicts > 0 || doubted)
    ? "turn"
    : "any";
}

function unknownOutcome(): Disconnected {
  return new Disconnected(
    "The connection to the database was lost during the commit, so all of the operation was stored or none of it. Check before trying again.",
  );
}
