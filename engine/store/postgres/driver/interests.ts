import { given, giving, NO_BINDINGS } from "../../../plan/bindings.ts";
import type { Interest } from "../../feed.ts";
import { arrayOf, STORAGES } from "../dialect/storages.ts";
import { bound, sql, type Sql } from "../../../sql/sql.ts";
import type { Cluster } from "./cluster.ts";
import type { PostgresConnection } from "./connection.ts";
import type { FeedTransaction } from "./transaction.ts";

/** Where other engines' interests change more often than this, a write does not count on their being the same. */
const SETTLED_MS = 5000;

const texts = (index: number): Sql => arrayOf(given(index), STORAGES.text);

/** What this engine's subscribers want, kept in the database for other engines' writers, and what theirs want. */
export class SharedInterests {
  /** Gives a text that changes whenever another engine's interests do. */
  readonly version: Sql;
  readonly #cluster: Cluster;
  readonly #engine = bound(crypto.randomUUID());
  readonly #own = new Map<string, Interest>();
  /** The ids that have been shared or withdrawn since the table was last written. */
  readonly #unsaved = new Set<string>();
  #registered = false;
  #saving: Promise<void> = Promise.resolve();
  #next: Promise<void> | undefined;
  #others: { version: unknown; interests: readonly Interest[] } = { version: null, interests: [] };
  #changedAt = -Infinity;
  #unsettledUntil = 0;
  #known = new Map<string, { readonly interest: Interest; readonly since: number }>();
  /** Called where other engines took this one for dead, and so made no events for it. */
  onBuried: (() => void) | undefined;

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
    this.version = sql`select string_agg(id || version, '' order by id) from _sdlite_engines where id <> ${this.#engine}`;
  }

  get size(): number {
    return this.#own.size;
  }

  async share(interest: Interest): Promise<void> {
    this.#own.set(interest.id, interest);
    this.#unsaved.add(interest.id);
    try {
      await this.#save();
    } catch (error) {
      this.#own.delete(interest.id);
      throw error;
    }
  }

  /** If the database is away, the next heartbeat does it. */
  withdraw(id: string): void {
    if (!this.#own.delete(id)) return;
    this.#unsaved.add(id);
    this.#save().catch(() => undefined);
  }

  /**
   * An engine's transactions share one list. So one whose snapshot may be older than an interest leaves that in
   * the list, or a newer transaction would make no event for it.
   */
  async ofOthers(transaction: FeedTransaction): Promise<readonly Interest[]> {
    const expected = this.expected(transaction);
    if (expected) return expected;
    const version = await transaction.opening();
    if (version === this.#others.version) return this.#others.interests;

    const rows = await transaction.rows(
      sql`select interest from _sdlite_interests where engine <> ${this.#engine}`,
    );
    const found = rows.map(([text]) => JSON.parse(text as string) as Interest);
    const known = new Map([...this.#known].filter(([, { since }]) => since >= transaction.begun));
    for (const interest of found)
      known.set(interest.id, this.#known.get(interest.id) ?? { interest, since: performance.now() });
    this.#known = known;
    if (version !== this.#others.version) this.#noteChange();
    const interests = [...known.values()].map(({ interest }) => interest);
    this.#others = { version: interests.length === found.length ? version : undefined, interests };
    return interests;
  }

  /** The interests as they were last read, for a pipelined transaction, which then fails if they have changed. */
  expected(transaction: FeedTransaction): readonly Interest[] | undefined {
    const { version, interests } = this.#others;
    const isSettled = version !== undefined && performance.now() >= this.#unsettledUntil;
    if (!transaction.pipeline || !isSettled) return undefined;
    transaction.expectOpening(version as string | null);
    return interests;
  }

  /** Says that this engine lives. The others drop the interests of one that stops saying so. */
  async heartbeat(): Promise<void> {
    if (this.#own.size + this.#unsaved.size > 0) await this.#save();
  }

  async close(): Promise<void> {
    this.#own.clear();
    await this.#saving;
    if (!this.#registered) return;
    await this.#cluster
      .onPrimary((connection) => connection.run(sql`delete from _sdlite_engines where id = ${this.#engine}`))
      .catch(() => undefined);
  }

  #noteChange(): void {
    const now = performance.now();
    if (now - this.#changedAt < SETTLED_MS) this.#unsettledUntil = now + SETTLED_MS;
    this.#changedAt = now;
  }

  /** One write at a time, which takes along all that has changed by the time it starts. */
  #save(): Promise<void> {
    if (this.#next) return this.#next;
    const next = (this.#next = this.#saving.then(async () => {
      this.#next = undefined;
      const ids = [...this.#unsaved];
      this.#unsaved.clear();
      try {
        await this.#cluster.onPrimary((connection) => this.#write(connection, ids));
      } catch (error) {
        for (const id of ids) this.#unsaved.add(id);
        throw error;
      }
    }));
    this.#saving = next.catch(() => undefined);
    return next;
  }

  async #write(connection: PostgresConnection, changed: readonly string[]): Promise<void> {
    const engine = this.#engine;
    connection.defer(sql`update _sdlite_engines set seen = now() where id = ${engine} returning true`);
    const known = (await connection.flush()) === true;
    const fresh = new Set([...changed, ...this.#unsaved]);
    const buried = !known && [...this.#own.keys()].some((id) => !fresh.has(id));
    const ids = known ? changed : [...this.#own.keys()];
    if (ids.length === 0) return;

    const kept = ids.flatMap((id) => this.#own.get(id) ?? []);
    const bindings = giving(NO_BINDINGS, [
      ids,
      kept.map(({ id }) => id),
      kept.map((each) => JSON.stringify(each)),
    ]);
    // Statements that are sent together are one transaction.
    connection.defer(
      sql`insert into _sdlite_engines (id, version) values (${engine}, txid_current()) on conflict (id) do update set version = excluded.version`,
    );
    connection.defer(sql`delete from _sdlite_interests where id = any (${texts(0)})`, bindings);
    connection.defer(
      sql`insert into _sdlite_interests select id, ${engine}, interest from unnest(${texts(1)}, ${texts(2)}) as given (id, interest)`,
      bindings,
    );
    await connection.flush();
    this.#registered = true;
    if (buried) this.onBuried?.();
  }
}
