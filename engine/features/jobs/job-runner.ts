import { uuidV7 } from "../../base/uuid.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { Attempt, CLAIM_MS } from "./attempt.ts";
import { jobKindsOf, type JobKind } from "./job-kinds.ts";
import { claimJobs, forgetDoneJobs, hasJobTable, nextDue, strayName } from "./job-table.ts";
import { Schedules } from "./schedules.ts";

const MAX_RUNNING = 8;
/** How often the table is read for the jobs of other engines. */
const POLL_MS = 1000;
const CLOSING_PATIENCE_MS = 5000;
const HOUR_MS = 3_600_000;
const KEEP_DONE_MS = 24 * HOUR_MS;

export interface JobCounts {
  readonly succeeded: number;
  readonly failed: number;
}

/** Claims one runtime's due jobs and runs them, by itself once it is started, or when it is asked to. */
export class JobRunner {
  readonly kinds: Map<string, JobKind>;
  readonly #runtime: Runtime;
  readonly #schedules: Schedules;
  readonly #running = new Set<Attempt>();
  readonly #counts = { succeeded: 0, failed: 0 };
  #state: "idle" | "started" | "closed" = "idle";
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Looks for jobs take turns. One that waits for its turn serves all who ask meanwhile. */
  #lastLook: Promise<unknown> = Promise.resolve();
  #nextLook: Promise<number> | undefined;
  #hasTable = false;
  #tidied = -Infinity;
  #lastTrouble: string | undefined;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.kinds = jobKindsOf(runtime);
    this.#schedules = new Schedules(runtime);
  }

  start(): void {
    if (this.#state === "idle") this.#state = "started";
  }

  /** Has a started runner look for jobs now, and from then on at intervals. */
  wake(): void {
    if (this.#state !== "started" || this.#nextLook) return;
    void this.#look().catch(() => {});
  }

  /** Runs what is due, and what that enqueues, and waits for the jobs that were running already. */
  async runDue(): Promise<JobCounts> {
    const before = { ...this.#counts };
    const ended = (): number => this.#counts.succeeded + this.#counts.failed;
    for (let seen = -1; seen < ended() || this.#running.size > 0;) {
      if (this.#running.size > 0) await Promise.race([...this.#running].map((attempt) => attempt.ended));
      seen = ended();
      await this.#look();
    }
    const { succeeded, failed } = this.#counts;
    return { succeeded: succeeded - before.succeeded, failed: failed - before.failed };
  }

  /** Gives running jobs a while to end. Those that do not are left due. */
  async close(): Promise<void> {
    this.#state = "closed";
    clearTimeout(this.#timer);
    await this.#lastLook;
    const patience = setTimeout(() => this.#running.forEach((each) => each.abandon()), CLOSING_PATIENCE_MS);
    await Promise.all([...this.#running].map(({ ended }) => ended));
    clearTimeout(patience);
  }

  #look(): Promise<number> {
    if (this.#nextLook) return this.#nextLook;
    const look = this.#lastLook.then(() => {
      this.#nextLook = undefined;
      return this.#state === "closed" ? Infinity : this.#claim();
    });
    this.#lastLook = look.then(
      (wait) => this.#sleep(wait),
      (error: Error) => this.#sleep(POLL_MS, error.message),
    );
    return (this.#nextLook = look);
  }

  #sleep(wait: number, trouble?: string): void {
    if (this.#state !== "started") return;
    if (trouble !== undefined) this.#hasTable = false;
    if (trouble !== undefined && trouble !== this.#lastTrouble)
      this.#runtime.log(`jobs are held up: ${trouble}`);
    this.#lastTrouble = trouble;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.wake(), Math.min(wait, POLL_MS));
    // Waiting for jobs keeps no program from ending. A browser's timer is a number.
    this.#timer.unref?.();
  }

  /** Starts as many due jobs as there is room for, and gives the time until more may be due. */
  async #claim(): Promise<number> {
    const { store, clock } = this.#runtime;
    const now = clock.now();
    const scheduled = await this.#schedules.fire(now);
    if (!(this.#hasTable ||= await hasJobTable(store, store.dialect))) return POLL_MS;
    const names = [...this.kinds.keys()];
    if (now - this.#tidied > HOUR_MS) await this.#tidy(now, names);

    const count = MAX_RUNNING - this.#running.size;
    const due = count > 0 ? await nextDue(store, names) : Infinity;
    if (due > now) return Math.min(due, scheduled) - now;

    const claim = uuidV7();
    const jobs = await store.write((transaction) =>
      claimJobs(transaction, names, { claim, now, until: clock.now() + CLAIM_MS, count }),
    );
    for (const job of jobs) this.#follow(new Attempt(this.#runtime, this.kinds.get(job.name)!, job, claim));
    return 0;
  }

  #follow(attempt: Attempt): void {
    this.#running.add(attempt);
    void attempt.ended.then((succeeded) => {
      this.#running.delete(attempt);
      this.#counts[succeeded ? "succeeded" : "failed"]++;
      this.wake();
    });
  }

  async #tidy(now: number, names: readonly string[]): Promise<void> {
    const { store, log } = this.#runtime;
    await store.write((transaction) => forgetDoneJobs(transaction, now - KEEP_DONE_MS));
    this.#tidied = now;
    const stray = await strayName(store, names);
    if (stray) log(`warning: jobs named "${String(stray)}" are waiting, and the hooks have no such job.`);
  }
}
