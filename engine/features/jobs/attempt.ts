import type { Runtime } from "../../execute/context/runtime.ts";
import type { JobKind } from "./job-kinds.ts";
import { endClaim, extendClaim, type ClaimedJob, type Ending } from "./job-table.ts";

/** How long a job stays with an engine that has gone silent. */
export const CLAIM_MS = 10_000;
const RENEW_MS = 2500;
const MAX_ATTEMPTS = 10;
const FIRST_RETRY_MS = 2000;
const BACK_OFF = 3;
const MAX_ERROR_LENGTH = 4000;

/** One run of a claimed job. It keeps the claim alive, and stores how it ended. */
export class Attempt {
  /** Whether the job succeeded. It never rejects. */
  readonly ended: Promise<boolean>;
  readonly #runtime: Runtime;
  readonly #job: ClaimedJob;
  readonly #claim: string;
  readonly #abort = new AbortController();

  constructor(runtime: Runtime, kind: JobKind, job: ClaimedJob, claim: string) {
    this.#runtime = runtime;
    this.#job = job;
    this.#claim = claim;
    this.ended = this.#run(kind);
  }

  /** Stops waiting for the job, and leaves it due for the next engine. */
  abandon(): void {
    this.#abort.abort();
  }

  async #run(kind: JobKind): Promise<boolean> {
    const { store, clock, log } = this.#runtime;
    const { id, name } = this.#job;
    const renew = (): Promise<void> =>
      store.write((transaction) => extendClaim(transaction, id, this.#claim, clock.now() + CLAIM_MS));
    // A renewal that fails is made up for by the next, or else the job runs twice, which it may.
    const renewing = setInterval(() => renew().catch(() => {}), RENEW_MS);
    try {
      const abandoned = new Promise<Ending>((resolve) =>
        this.#abort.signal.addEventListener("abort", () => resolve({ state: "waiting", due: clock.now() })),
      );
      const ending = await Promise.race([abandoned, this.#outcome(kind)]);
      await store.write((transaction) => endClaim(transaction, id, this.#claim, ending));
      return ending.state === "done";
    } catch (error) {
      log(`job ${name} will run again, since its end could not be stored: ${(error as Error).message}`);
      return false;
    } finally {
      clearInterval(renewing);
    }
  }

  async #outcome(kind: JobKind): Promise<Ending> {
    const { clock, log } = this.#runtime;
    const { id, name, args, attempt } = this.#job;
    const { signal } = this.#abort;
    try {
      await kind.run(args, { id, attempt, signal });
      return { state: "done", due: clock.now(), args: kind.summary?.(args) ?? null };
    } catch (thrown) {
      // PostgreSQL's text cannot hold U+0000.
      const error = String((thrown as Error).message)
        .slice(0, MAX_ERROR_LENGTH)
        .replaceAll("\0", "");
      const last = attempt >= MAX_ATTEMPTS;
      const wait = last ? 0 : FIRST_RETRY_MS * BACK_OFF ** (attempt - 1);
      const next = last ? "and is kept as failed" : `and runs again in ${wait / 1000} s`;
      if (!signal.aborted) log(`job ${name} (${id}) failed on attempt ${attempt}, ${next}: ${error}`);
      return { state: last ? "failed" : "waiting", due: clock.now() + wait, error };
    }
  }
}
