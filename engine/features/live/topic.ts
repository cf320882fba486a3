import type { Change } from "../../execute/context/changes.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { prepare } from "../../execute/execute.ts";
import { giving, NO_BINDINGS } from "../../plan/bindings.ts";
import { ALWAYS } from "../../plan/logic.ts";
import { isAdopted } from "../../sql/dialect.ts";
import { selectByKeys } from "../../sql/select.ts";
import type { Sql } from "../../sql/sql.ts";
import type { Interest, RowImage } from "../../store/feed.ts";
import { eventPlan } from "./event-plan.ts";
import { eventRegion, type Paths } from "./event-region.ts";
import { MAX_KEYS } from "./read-set/key-lookups.ts";
import { RegionIndex, type Filed } from "./read-set/region-index.ts";
import type { Region } from "./read-set/region.ts";
import { requestFrom } from "./request-text.ts";

/** So few interests are served sooner by their own statements than by looking them up. */
const FEW = 2;

/** The interests in one kind of change, such as `created Post`, indexed by their filters and rules. */
export class Topic {
  readonly interests = new Map<string, Interest>();
  readonly #index = new RegionIndex<Interest>();
  readonly #unfiled = new Set<Interest>();
  readonly #filed = new Map<string, { readonly filed: Filed<Interest>; readonly paths: readonly string[] }>();
  readonly #paths = new Map<string, { readonly statement: Sql; uses: number }>();

  add(interest: Interest): void {
    this.interests.set(interest.id, interest);
    this.#unfiled.add(interest);
  }

  remove(id: string): void {
    this.#unfiled.delete(this.interests.get(id)!);
    this.interests.delete(id);
    const entry = this.#filed.get(id);
    if (!entry) return;
    this.#filed.delete(id);
    this.#index.remove(entry.filed);
    for (const name of entry.paths) if (--this.#paths.get(name)!.uses === 0) this.#paths.delete(name);
  }

  /** For each interest, the changes whose rows may match it as they are now, in order. */
  async concerned(
    unit: UnitOfWork,
    changes: readonly Change[],
  ): Promise<Iterable<[Interest, readonly Change[]]>> {
    if (this.interests.size <= FEW || isAdopted(unit.execution.runtime.store.dialect))
      return [...this.interests.values()].map((interest) => [interest, changes]);

    for (const interest of this.#unfiled) await this.#file(unit, changes[0]!, interest);
    const paths = new Map(this.#paths);
    // Without the values, every row may be anywhere.
    const rows = await unit.transaction.savepoint(() => valuesAt(unit, paths, changes)).catch(() => []);

    const found = new Map<Interest, Change[]>();
    for (const [index, change] of changes.entries())
      this.#index.visit(rows[index] ?? {}, (interest) => {
        const own = found.get(interest);
        if (!own) found.set(interest, [change]);
        else if (own.at(-1) !== change) own.push(change);
      });
    return found;
  }

  async #file(unit: UnitOfWork, { type }: Change, interest: Interest): Promise<void> {
    const paths: Paths = new Map();
    // What is wrong with a request is reported when its events are made.
    const region = await unit.transaction.savepoint(() => regionOf(unit, interest, paths)).catch(() => true);
    if (!this.#unfiled.delete(interest)) return;

    const { dialect } = unit.execution.runtime.store;
    for (const [name, output] of paths) {
      const path = this.#paths.get(name) ?? {
        statement: selectByKeys(dialect, type, ALWAYS, output),
        uses: 0,
      };
      path.uses++;
      this.#paths.set(name, path);
    }
    this.#filed.set(interest.id, { filed: this.#index.add(region, interest), paths: [...paths.keys()] });
  }
}

async function regionOf(unit: UnitOfWork, { request }: Interest, paths: Paths): Promise<Region> {
  const execution = prepare(unit.execution.runtime, requestFrom(request!));
  execution.session = unit.transaction;
  const { plan, hookedTypes } = await eventPlan(execution);
  // A `beforeRead` hook may give another filter each time.
  return hookedTypes.length > 0 || eventRegion(plan.filter, execution.bindings, paths);
}

async function valuesAt(
  { transaction }: UnitOfWork,
  paths: ReadonlyMap<string, { readonly statement: Sql }>,
  changes: readonly Change[],
): Promise<RowImage[]> {
  const bindings = giving(NO_BINDINGS, [changes.map(({ key }) => key)]);
  const images = changes.map((): Record<string, unknown> => ({}));
  for (const [name, { statement }] of paths) {
    for (const [index, text] of (await transaction.rows(statement, bindings)) as [number, string][]) {
      const value: unknown = JSON.parse(text);
      if (!Array.isArray(value) || value.length <= MAX_KEYS) images[index]![name] = value;
    }
  }
  return images;
}
