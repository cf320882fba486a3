import { memoize } from "../../base/memoize.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { readState, renewState } from "./state.ts";
import { catchUp } from "./write.ts";

/**
 * An engine trusts what it knows of logins for so long after it began to read their revision. A write that changes
 * the revision is answered only so long after its commit. So by then every engine refuses an ended login, although
 * none asks the database for each request.
 */
const LEASE_MS = 100;

/** One engine's view of the revision: a value in the database that changes whenever a login ends or its claims do. */
class Revision {
  /** Rises with each change that is seen. What was read under an earlier one must be read again. */
  generation = 0;
  readonly #runtime: Runtime;
  readonly #watchers = new Set<() => void>();
  #value: unknown;
  #leaseEnd = 0;
  #reading: Promise<void> | undefined;
  #timer: ReturnType<typeof setInterval> | undefined;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  /** Undefined where `generation` can be trusted already. */
  check(): Promise<void> | undefined {
    const now = performance.now();
    if (now < this.#leaseEnd) return this.#reading;
    this.#leaseEnd = now + LEASE_MS;
    const reading: Promise<void> = this.#read().then(
      () => void (this.#reading === reading && (this.#reading = undefined)),
      (error: unknown) => {
        this.#leaseEnd = 0;
        throw error;
      },
    );
    return (this.#reading = reading);
  }

  changed(): void {
    this.generation++;
    for (const watcher of [...this.#watchers]) watcher();
  }

  watch(changed: () => void): () => void {
    this.#watchers.add(changed);
    // A database that cannot be reached is asked again the next time.
    this.#timer ??= setInterval(() => void this.check()?.catch(() => {}), LEASE_MS);
    return () => {
      this.#watchers.delete(changed);
      if (this.#watchers.size > 0) return;
      clearInterval(this.#timer);
      this.#timer = undefined;
    };
  }

  async #read(): Promise<void> {
    await catchUp(this.#runtime);
    const value = await readState(this.#runtime.store, "revision");
    if (value === this.#value) return;
    this.#value = value;
    this.changed();
  }
}

export const revisionOf = memoize((runtime: Runtime) => new Revision(runtime));

/** Has every engine read its callers' logins again, before this transaction is answered. */
export async function revokeClaims(unit: UnitOfWork): Promise<void> {
  const { runtime } = unit.execution;
  await renewState(unit.transaction, "revision");
  let outermost = unit;
  while (outermost.parent) outermost = outermost.parent;
  outermost.beforeAnswer = async () => {
    revisionOf(runtime).changed();
    // A timer may fire a millisecond early.
    if (runtime.store.shared) await new Promise((resolve) => setTimeout(resolve, LEASE_MS + 5));
  };
}
