import { memoize } from "../../base/memoize.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { outermostOf, type UnitOfWork } from "../../execute/context/unit-of-work.ts";
import type { Session } from "../../store/session.ts";
import { newSecret } from "./secrets.ts";
import { readState, writeState } from "./state.ts";
import { catchUp } from "./write.ts";

// The database lists the latest accounts of which a login ended or a claim changed. Each entry is the start of an
// account's id, and a random part that tells it from the others.

/**
 * An engine trusts what it knows of logins for so long after it began to read that list. A write that adds to the
 * list is answered only so long after its commit. So by then every engine refuses an ended login, although none
 * asks the database for each request.
 */
const LEASE_MS = 100;
/** An engine that has missed more changes than are listed reads all its logins again. */
const LISTED = 64;
const REMEMBERED = 10_000;

const tagOf = (account: string): string => account.slice(0, 8).padEnd(8);

/** One engine's view of the list. */
class Revision {
  /** Rises with each change that is seen. */
  generation = 0;
  readonly #runtime: Runtime;
  /** The generation in which each account last changed, and that in which all may have. */
  readonly #changed = new Map<string, number>();
  #allChanged = 0;
  readonly #watchers = new Set<{ readonly tag: string; readonly changed: () => void }>();
  #last: string | undefined;
  #leaseEnd = 0;
  #isPolling = false;
  #reading: Promise<void> | undefined;
  #timer: ReturnType<typeof setInterval> | undefined;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  /** Whether what was read of an account in that generation still holds. Call `check` first. */
  holds(account: string, generation: number): boolean {
    if (generation === this.generation) return true;
    return generation >= Math.max(this.#allChanged, this.#changed.get(tagOf(account)) ?? 0);
  }

  /** Undefined where the lease still runs. */
  check(): Promise<void> | undefined {
    return performance.now() < this.#leaseEnd ? this.#reading : this.renew();
  }

  renew(): Promise<void> {
    this.#leaseEnd = performance.now() + LEASE_MS;
    const reading: Promise<void> = this.#read().then(
      () => {
        if (this.#reading === reading) this.#reading = undefined;
      },
      (error: unknown) => {
        this.#leaseEnd = 0;
        throw error;
      },
    );
    return (this.#reading = reading);
  }

  watch(account: string, changed: () => void): () => void {
    const watcher = { tag: tagOf(account), changed };
    this.#watchers.add(watcher);
    this.#timer ??= setInterval(() => void this.#poll(), LEASE_MS);
    return () => {
      this.#watchers.delete(watcher);
      if (this.#watchers.size > 0) return;
      clearInterval(this.#timer);
      this.#timer = undefined;
    };
  }

  async #poll(): Promise<void> {
    if (this.#isPolling) return;
    this.#isPolling = true;
    // A database that cannot be reached is asked again the next time.
    await this.check()?.catch(() => {});
    this.#isPolling = false;
  }

  async #read(): Promise<void> {
    await catchUp(this.#runtime);
    const entries = await readEntries(this.#runtime.store);
    if (entries.at(-1) === this.#last) return;
    const seen = entries.indexOf(this.#last ?? "");
    const tags = new Set(entries.slice(seen + 1).map(tagOf));
    const isAll = seen === -1 || this.#changed.size > REMEMBERED;
    this.#last = entries.at(-1);
    this.generation++;
    if (isAll) {
      this.#changed.clear();
      this.#allChanged = this.generation;
    }
    for (const tag of tags) this.#changed.set(tag, this.generation);
    for (const { tag, changed } of [...this.#watchers]) if (isAll || tags.has(tag)) changed();
  }
}

export const revisionOf = memoize((runtime: Runtime) => new Revision(runtime));

/** Has every engine read these accounts' logins again, before this transaction is answered. */
export async function revokeClaims(unit: UnitOfWork, accounts: readonly string[]): Promise<void> {
  const { runtime } = unit.execution;
  const added = accounts.slice(-LISTED).map((account) => tagOf(account) + newSecret().slice(0, 8));
  const entries = [...(await readEntries(unit.transaction)), ...added].slice(-LISTED);
  await writeState(unit.transaction, "changes", JSON.stringify(entries));

  outermostOf(unit).beforeAnswer = async () => {
    // The write stands whether or not this read succeeds, and the next request repeats one that fails.
    revisionOf(runtime)
      .renew()
      .catch(() => {});
    // A timer may fire a millisecond early.
    if (runtime.store.shared) await new Promise((resolve) => setTimeout(resolve, LEASE_MS + 5));
  };
}

async function readEntries(session: Pick<Session, "value">): Promise<string[]> {
  return JSON.parse(((await readState(session, "changes")) ?? "[]") as string) as string[];
}
