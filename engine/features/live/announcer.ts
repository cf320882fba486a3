import type { StoredType } from "../../../schema/model.ts";
import type { Change, RowName } from "../../execute/context/changes.ts";
import type { WriteObserver } from "../../execute/context/observer.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { DraftNotice } from "./draft-notice.ts";
import type { Feed, Interest, Notice } from "../../store/feed.ts";

interface Progress {
  readonly draft: DraftNotice;
  readonly othersInterests: readonly Interest[];
  notice?: Notice;
}

/** Follows an engine's transactions, and gives the feed a notice of each. */
export class Announcer implements WriteObserver {
  readonly #feed: Feed;
  readonly #ownInterests: ReadonlyMap<string, Interest>;
  readonly #progress = new WeakMap<UnitOfWork, Progress>();

  constructor(feed: Feed, ownInterests: ReadonlyMap<string, Interest>) {
    this.#feed = feed;
    this.#ownInterests = ownInterests;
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
    await progress.draft.beforeUnlink(unit, rows, from, this.#interestsOf(progress));
    refund(unit, Date.now() - started);
  }

  async beforeCommit(unit: UnitOfWork): Promise<void> {
    const changes = unit.changes.list();
    if (changes.length === 0 && unit.changes.tables.size === 0) return;
    const progress = await this.#draft(
      unit,
      changes.filter(({ action }) => action !== "deleted"),
    );
    progress.notice = progress.draft.finish(unit.changes.tables, changes);
    await this.#feed.record?.(unit.transaction, progress.notice);
  }

  committed(unit: UnitOfWork): void {
    // The first subscriber may have come while the transaction waited for its commit.
    const notice = this.#progress.get(unit)?.notice ?? { tables: [...unit.changes.tables], events: [] };
    if (notice.tables.length + notice.events.length > 0) this.#feed.committed?.(notice);
  }

  async #draft(unit: UnitOfWork, changes: readonly Change[]): Promise<Progress> {
    let outermost = unit;
    while (outermost.parent) outermost = outermost.parent;
    const progress = this.#progress.get(outermost) ?? {
      draft: new DraftNotice(),
      othersInterests: await this.#feed.interests(unit.transaction),
    };
    this.#progress.set(outermost, progress);

    const interests = changes.length > 0 ? this.#interestsOf(progress) : [];
    if (interests.some(({ topic }) => topic)) await progress.draft.add(unit, changes, interests);
    return progress;
  }

  #interestsOf({ othersInterests }: Progress): Interest[] {
    const own = this.#ownInterests;
    return [...own.values(), ...othersInterests.filter(({ id }) => !own.has(id))];
  }
}

/** The time that subscribers take is not the writer's, or one slow subscriber would fail every delete. */
function refund(unit: UnitOfWork | undefined, milliseconds: number): void {
  for (let each = unit; each; each = each.parent) each.execution.bindings.budget?.extend(milliseconds);
}
