import type { Awaitable } from "../base/awaitable.ts";
import type { Transaction } from "./session.ts";

// Only the transaction that deletes a row can still read it, with its relations and under a subscriber's rules.
// So engines tell each other what their subscribers want, the writer makes the events, and a feed carries them.

/** What some subscribers want. It is plain JSON, and a feed need read only its `id`. */
export interface Interest {
  /** Unique among all engines, and never used again. */
  readonly id: string;
  /** The kind of change that it wants events for, such as `created Post`. Absent for live queries. */
  readonly topic?: string;
  /** The operation, its variables and its caller. */
  readonly request?: string;
  /** Whose share of a commit's time its events take: that of the first to subscribe. */
  readonly callerId?: string | undefined;
}

/** What one transaction did. It is plain JSON. */
export interface Notice {
  readonly tables: readonly string[];
  /** What it did to those tables. One that has none here may have changed anywhere. */
  readonly writes?: readonly Write[] | undefined;
  readonly events: readonly Delivery[];
}

/** A row's values by column, as the API spells them. Long texts, JSON, bytes and passwords are left out. */
export type RowImage = Readonly<Record<string, unknown>>;

/** What one statement did to a table. */
export interface Write {
  readonly table: string;
  /** The columns that changed. Absent where rows came or went. */
  readonly columns?: readonly string[] | undefined;
  /** The rows as they were, and as they became. Absent where they may be any. */
  readonly rows?: readonly RowImage[] | undefined;
}

/** The writes of a transaction, with one for each table of which nothing more is known. */
export function writesOf({ tables, writes = [] }: Pick<Notice, "tables" | "writes">): readonly Write[] {
  const unknown = tables.filter((table) => !writes.some((write) => write.table === table));
  return unknown.length > 0 ? [...writes, ...unknown.map((table) => ({ table }))] : writes;
}

/** The results that one transaction gives one interest. */
export interface Delivery {
  readonly interest: string;
  readonly bodies: readonly string[];
  /** The result that ends the subscription, where its events could not be made. */
  readonly failure?: string;
}

/** An engine, as its feed sees it. None of these throws. */
export interface FeedMember {
  /** Gets every engine's notices, its own too, once each and in commit order, when its reads would show them. */
  receive(notice: Notice): void;
  /** Says that notices were missed for good. Live queries run again, and streams of events end with an error. */
  missed(): void;
  /** Says whether other engines may have subscribers. Until then, an engine with none records nothing. */
  needed(byOthers: boolean): void;
}

/** Carries commits between the engines on one database. */
export interface Feed {
  /** Whether it joins several engines, whose commits then change the store's `outsideVersion` too. */
  readonly isShared: boolean;
  /** Called once, before anything else. */
  join(member: FeedMember): void;
  /** Resolves once every transaction that begins later, on any engine, will find the interest. */
  share(interest: Interest): Awaitable<void>;
  /** It must not throw. A feed also withdraws the interests of an engine that closes or dies. */
  withdraw(id: string): void;
  /** The interests that other engines have shared. Asked at most once for a transaction. */
  interests(transaction: Transaction): Awaitable<readonly Interest[]>;
  /** Whether other engines may have live queries, which row images would spare needless runs. */
  followed(transaction: Transaction): boolean;
  /** Whether a pipelined transaction can count on no other engine wanting events. It then fails if one does. */
  expectsNoEvents?(transaction: Transaction): boolean;
  /** The last step of a transaction, which may yet be undone. */
  record?(transaction: Transaction, notice: Notice): Awaitable<void>;
  /** The transaction that recorded this very notice has been committed. It must not throw. */
  committed?(notice: Notice): void;
}
