import type { Feed, FeedMember, Interest, Notice } from "../../store/feed.ts";
import type { PrimaryCalls } from "./calls.ts";
import type { Channel } from "./channel.ts";
import { NoticeBatch } from "./notice-batch.ts";

/** The feed of a worker on an SQLite file. It goes through the primary, and leaves nothing in the file. */
export class WorkerFeed implements Feed {
  readonly isShared = true;
  readonly #primary: Channel<PrimaryCalls>;
  readonly #others = new Map<string, Interest>();
  readonly #times = new WeakMap<Notice, number>();
  readonly #batch = new NoticeBatch((notice) => this.#primary.tell("committed", notice, 0));
  /** The same list is given until it changes. */
  #listed: readonly Interest[] | undefined;
  #member: FeedMember | undefined;

  constructor(primary: Channel<PrimaryCalls>) {
    this.#primary = primary;
  }

  /** After a reload, the new runtime takes the place of the old. */
  join(member: FeedMember): void {
    this.#member = member;
    member.needed(this.#others.size > 0);
  }

  share(interest: Interest): Promise<void> {
    return this.#primary.ask("share", interest);
  }

  withdraw(id: string): void {
    this.#primary.tell("withdraw", id);
  }

  interests(): readonly Interest[] {
    return (this.#listed ??= [...this.#others.values()]);
  }

  followed(): boolean {
    return this.#others.size > 0;
  }

  record(_transaction: unknown, notice: Notice): void {
    this.#times.set(notice, Number(process.hrtime.bigint()));
  }

  committed(notice: Notice): void {
    // This worker's own live queries need not wait for the notice to come back.
    this.receive({ ...notice, events: [] });
    // Events are put in order by the primary, which counts on having each at once.
    if (notice.events.length === 0) this.#batch.add(notice);
    else this.#primary.tell("committed", notice, this.#times.get(notice) ?? 0);
  }

  receive(notice: Notice): void {
    this.#member?.receive(notice);
  }

  shared(interest: Interest): void {
    this.#others.set(interest.id, interest);
    this.#listed = undefined;
    this.#member?.needed(true);
  }

  withdrawn(id: string): void {
    this.#others.delete(id);
    this.#listed = undefined;
    this.#member?.needed(this.#others.size > 0);
  }
}
