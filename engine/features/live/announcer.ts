import type { StoredType } from "../../../schema/model.ts";
import type { Change, RowName } from "../../execute/context/changes.ts";
import type { WriteObserver } from "../../execute/context/observer.ts";
import { outermostOf, type UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { DraftNotice } from "./draft-notice.ts";
import type { Feed, Notice } from "../../store/feed.ts";
import type { Interests } from "./interests.ts";
import type { LiveQueries } from "./live-queries.ts";

interface Progress {
  readonly draft: DraftNotice;
  notice?: Notice;
}

/** Follows an engine's transactions, and gives the feed a notice of each. */
export class Announcer implements WriteObserver {
  neededByOthers = false;
  readonly #feed: Feed;
  readonly #interests: Interests;
  readonly #liveQueries: LiveQueries;
  readonly #progress = new WeakMap<UnitOfWork, Progress>();

  constructor(feed: Feed, interests: Interests, liveQueries: LiveQueries) {
    this.#feed = feed;
    this.#interests = interests;
    this.#liveQueries = liveQueries;
  }

  /** Only events are made from the list of changes. Live queries go by the writes. */
  get ignoresChanges(): boolean {
    return !this.neededByOthers && this.#interests.topics.isEmpty;
  }

  ignoresChangesOf({ transaction }: UnitOfWork): boolean {
    return this.#interests.topics.isEmpty && (this.#feed.expectsNoEvents?.(transaction) ?? false);
  }

  follows({ transaction }: UnitOfWork, table: string): boolean {
    return this.#liveQueries.reads(table) || this.#feed.followed(transaction);
  }

  async beforeDelete(unit: UnitOfWork, changes: readonly Change[]): Promise<void> {
    const started = Date.now();
    await this.#draft(unit, changes);
    refund(unit, Date.now() - started);
  }

  async beforeUnlink(unit: UnitOfWork, rows: readonly RowName[], from: StoredType): Promise<void> {
    const { model, hooks } = unit.execution.runtime;
    if (rows.length === 0 || (!model.guarded && !hooks)) return;
    const started = Date.now();
    const progress = await this.#draft(unit, []);
    await progress.draft.beforeUnlink(unit, rows, from, this.#interests.topics);
    refund(unit, Date.now() - started);
  }

  async beforeCommit(unit: UnitOfWork): Promise<void> {
    const changes = unit.changes.list();
    if (changes.length === 0 && unit.changes.tables.size === 0) return;
    const progress = await this.#draft(
      unit,
      changes.filter(({ action }) => action !== "deleted"),
    );
    progress.notice = progress.draft.finish(unit.changes.written(), changes);
    await this.#feed.record?.(unit.transaction, progress.notice);
  }

  committed(unit: UnitOfWork): void {
    // There is no draft where only live queries follow, or where the first subscriber came during the commit.
    const notice = this.#progress.get(unit)?.notice ?? { ...unit.changes.written(), events: [] };
    if (notice.tables.length + notice.events.length > 0) this.#feed.committed?.(notice);
  }

  async #draft(unit: UnitOfWork, changes: readonly Change[]): Promise<Progress> {
    const { own, topics } = this.#interests;
    const outermost = outermostOf(unit);
    let progress = this.#progress.get(outermost);
    if (!progress) {
      topics.setOthers(await this.#feed.interests(unit.transaction), own);
      this.#progress.set(outermost, (progress = { draft: new DraftNotice() }));
    }
    if (changes.length > 0 && !topics.isEmpty) await progress.draft.add(unit, changes, topics);
    return progress;
  }
}

/** The time that subscribers take is not the writer's, or one slow subscriber would fail every delete. */
function refund(unit: UnitOfWork | undefined, milliseconds: number): void {
  for (let each = unit; each; each = each.parent) each.execution.bindings.budget?.extend(milliseconds);
}
