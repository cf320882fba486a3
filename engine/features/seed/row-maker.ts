import type { Check, Column, RelationField, StoredType } from "../../../schema/model.ts";
import { badInput } from "../../base/engine-error.ts";
import type { Hooks } from "../../plan/hooks.ts";
import { keyInput, type RowKey } from "../../api/keys.ts";
import { memoize } from "../../base/memoize.ts";
import type { Chance } from "./chance.ts";
import { valuesIn, type Draft, type Part } from "./draft.ts";
import { columnsIn, mendCheck } from "./mend-check.ts";
import { moveRange } from "./move-range.ts";
import { Occasion } from "./occasion.ts";
import { partsOf } from "./parts-of.ts";
import type { Population } from "./reference-part.ts";
import type { Taken } from "./taken.ts";
import { ValueMaker } from "./value-maker.ts";

const MAX_ATTEMPTS = 500;
/** After this many rows in a row could not be made, the type is taken to be full. */
const MAX_FAILURES = 5;

export interface Setting {
  readonly chance: Chance;
  readonly hooks: Hooks | undefined;
  readonly counts: ReadonlyMap<StoredType, number>;
  takenOf(type: StoredType): Taken;
  failedCheck(draft: Draft): Promise<Check | undefined>;
}

/** Makes rows that meet every rule. A row's key is fixed as soon as another points at it, which allows cycles. */
export class RowMaker implements Population {
  readonly chance: Chance;
  readonly #setting: Setting;
  readonly #values: ValueMaker;
  readonly #drafts = new Map<StoredType, Draft[]>();
  readonly #partsOf = memoize((type: StoredType) =>
    partsOf(type, this, this.#values, this.#setting.takenOf(type).lastKey),
  );

  constructor(setting: Setting) {
    const { chance, hooks, counts } = setting;
    this.chance = chance;
    this.#setting = setting;
    this.#values = new ValueMaker(chance, hooks, (field) => this.#anyKey(field));
    for (const [type, length] of counts) {
      const draft = (_: unknown, index: number): Draft => ({
        type,
        index,
        occasion: new Occasion(chance),
        values: new Map(),
        links: new Map(),
        state: "open",
      });
      this.#drafts.set(type, Array.from({ length }, draft));
    }
  }

  readonly draftsOf = (type: StoredType): readonly Draft[] => this.#drafts.get(type) ?? [];

  readonly keyOf = (draft: Draft): RowKey | undefined => {
    const { type, values } = draft;
    const taken = this.#setting.takenOf(type);
    for (let attempt = 0; draft.state === "open"; attempt++) {
      const drawn = this.#partsFor(draft, type.key.columns).every((part) => part.draw(draft, attempt));
      if (drawn && !taken.hasKey(values)) {
        taken.addKey(values);
        draft.state = "keyed";
      } else if (attempt === MAX_ATTEMPTS) draft.state = "dropped";
    }
    return draft.state === "keyed" ? valuesIn(draft, type.key.columns) : undefined;
  };

  /** Fills a type's rows. Where its rules leave room for fewer than were planned, it makes fewer. */
  async fill(type: StoredType): Promise<void> {
    const drafts = this.draftsOf(type);
    let [failures, made] = [0, 0];
    for (const draft of drafts) {
      const needed = draft.state === "keyed";
      const skipped = draft.state === "dropped" || (failures >= MAX_FAILURES && !needed);
      const obstacle = skipped ? "its key" : await this.#complete(draft);
      failures = obstacle ? failures + 1 : 0;
      if (!obstacle) made++;
      else if (!needed && made > 0) draft.state = "dropped";
      else {
        const fix = made > 0 ? "Ask for fewer rows, or give" : "Give";
        throw badInput(
          `No ${made > 0 ? "further " : ""}${type.name} could be made that meets ${obstacle}. ${fix} its fields a @mock.`,
        );
      }
    }
    this.#drafts.set(
      type,
      drafts.filter(({ state }) => state === "keyed"),
    );
  }

  /** Gives what stood in the way at the last attempt, or nothing if the row is whole. */
  async #complete(draft: Draft): Promise<string | undefined> {
    const { type, values } = draft;
    const taken = this.#setting.takenOf(type);
    const redraw = (columns: readonly Column[], attempt: number): boolean =>
      this.#partsFor(draft, columns).every((part) => part.draw(draft, attempt));
    const named = (columns: readonly Column[]): string => columns.map(({ name }) => name).join(" and ");

    let obstacle: string | undefined;
    let drawn = false;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      if (!(drawn ||= redraw(type.columns, attempt))) {
        obstacle = "its required relations";
        continue;
      }
      const clash = draft.state === "open" && taken.hasKey(values) ? type.key.columns : taken.clash(values);
      const overlap = clash ? undefined : taken.overlap(values);
      const check =
        (clash ?? overlap ?? type.checks.length + (type.tableChecks?.length ?? 0) === 0)
          ? undefined
          : await this.#setting.failedCheck(draft);

      if (clash) {
        obstacle = `the uniqueness of ${named(clash)}`;
        drawn = redraw(clash, attempt + 1);
        if (attempt > MAX_ATTEMPTS / 2) for (const part of this.#partsFor(draft, clash)) part.clear(draft);
      } else if (overlap) {
        obstacle = `@noOverlap of ${named([overlap.start.column, overlap.end.column])}`;
        if (attempt > 1 && attempt % 2 === 0) drawn = redraw([overlap.start.column, ...overlap.per], attempt);
        moveRange(draft, overlap, taken, this.#values, attempt);
      } else if (check) {
        obstacle = `the check "${check.name}"`;
        const parts = this.#partsFor(draft, columnsIn(type, check.sql));
        drawn = parts.length > 0 && mendCheck(draft, check, parts, this.#values, attempt);
      } else {
        taken.add(values);
        draft.state = "keyed";
        return undefined;
      }
    }
    return obstacle;
  }

  /** The parts that set some columns, and that may still change. */
  #partsFor({ type, state }: Draft, columns: readonly Column[]): Part[] {
    const touches = (part: Part, some: readonly Column[]): boolean =>
      part.columns.some((each) => some.includes(each));
    return this.#partsOf(type).filter(
      (part) =>
        (columns === type.columns || touches(part, columns)) &&
        !(state === "keyed" && touches(part, type.key.columns)),
    );
  }

  #anyKey({ target }: RelationField): unknown {
    const drafts = target.kind === "stored" ? this.draftsOf(target) : [];
    const key = drafts.length > 0 ? this.keyOf(this.chance.pick(drafts)) : undefined;
    return key && keyInput(target as StoredType, key);
  }
}
