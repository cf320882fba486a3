import type { Reference, StoredType } from "../../../../schema/model.ts";
import { storedFields } from "../../../api/members.ts";
import { memoize } from "../../../base/memoize.ts";
import { invalidField } from "../../../execute/write/field-values.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { forgetSpelling, hasSpellings } from "../../../execute/write/first-spellings.ts";
import { refuseAnyLoop } from "../../../execute/write/loops.ts";
import { recordCreated } from "../../../execute/write/tables.ts";
import { heldKey } from "../held-key.ts";
import { parentsFirst } from "../parents-first.ts";
import { PendingReferences } from "./pending-references.ts";
import { addFirstRevisions } from "./first-revisions.ts";
import { ForwardReferences } from "./forward-references.ts";
import { insertRows } from "./insert-rows.ts";
import { Links, pairColumns } from "./links.ts";
import { cellIndex, hasKey, isLive, isSet, keyOf, type NewRow } from "./new-row.ts";
import { located, type Origin } from "./place.ts";
import { RowBuilder, type BuildContext } from "./row-builder.ts";
import { Targets } from "./targets.ts";
import {
  dependsOnOthers,
  verifyAmongOthers,
  verifyChecks,
  verifyUniques,
  type StoredRow,
} from "./verify-rows.ts";
import { spellKeys, spellPartners, spellReferences } from "./spell-references.ts";

/** Rows without a key wait for those with one, whose keys they could otherwise take. This many, at most. */
const MAX_KEYLESS = 2000;
const HASHES_AT_ONCE = 4;

/** The number of rows of each type that has any. */
export type Counts = Record<string, number>;

/** What a load holds for one type. */
interface Table {
  readonly type: StoredType;
  readonly builder: RowBuilder;
  keyed: NewRow[];
  readonly keyless: NewRow[];
  /** Rows that lack a required reference, which a later row may still give from the other side. */
  readonly orphans: NewRow[];
  /** Kept only where `finish` needs them. */
  readonly stored: StoredRow[];
  count: number;
}

const requiredReferences = memoize((type: StoredType) =>
  storedFields(type).flatMap((field) => {
    if (field.kind !== "relation" || !field.required || field.list) return [];
    if (field.ends.some(({ kind }) => kind !== "holds")) return [];
    const indexes = field.ends.map(({ relation }) =>
      cellIndex(type, (relation as Reference).columns.at(-1)!),
    );
    const claimable = type.references.some((each) => each.field === field && each.inverse);
    return [{ field, indexes, claimable }];
  }),
);

/**
 * Stores rows that come in any order, within one transaction. `add` checks a row and keeps it, `flush` writes
 * what has been kept, so that a long file needs little memory, and `finish` judges the whole.
 */
export class Loader {
  readonly #unit: UnitOfWork;
  readonly #context: BuildContext;
  readonly #tables = new Map<StoredType, Table>();
  readonly #pendingReferences = new PendingReferences();
  readonly #forward = new ForwardReferences();
  readonly #links = new Links();
  readonly #targets: Targets;

  /** `now` is for the times that rows leave out. */
  constructor(unit: UnitOfWork, now = unit.now) {
    this.#unit = unit;
    const { hooks, clock } = unit.execution.runtime;
    this.#context = { now, uuid: clock.uuid, hooks, hashing: [] };
    this.#targets = new Targets(unit);
  }

  /** Notes that the data speaks for a type, even if with no rows. No history is made up for revisions so named. */
  mention(type: StoredType): void {
    this.#tableOf(type);
  }

  /** `values` has one for each of `names`. Undefined leaves the field out. */
  add(
    type: StoredType,
    names: readonly string[],
    values: readonly unknown[],
    origin: Origin,
    position: number,
  ): void {
    const table = this.#tableOf(type);
    this.#keep(table, table.builder.build(names, values, origin, position));
  }

  async flush(): Promise<void> {
    await this.#storeKept(MAX_KEYLESS);
    await this.#targets.sift();
  }

  async finish(): Promise<Counts> {
    const unit = this.#unit;
    await this.#storeAll();
    for (const { link, pair, origin, position } of await this.#links.bare(unit)) {
      const table = this.#tableOf(link.through!);
      const row = table.builder.build([], [], origin, position);
      pairColumns(link).forEach((column, at) => (row.cells[cellIndex(row.type, column)] = pair[at]));
      this.#keep(table, row);
    }
    await this.#storeAll();
    await this.#forward.set(unit);
    await this.#pendingReferences.applyRest(unit);
    await this.#targets.finish();
    await refuseAnyLoop(unit);

    const tables = [...this.#tables.values()].filter(({ count }) => count > 0);
    for (const { type, stored } of tables) {
      await verifyUniques(unit, type);
      if (dependsOnOthers(type)) for (const row of stored) await verifyAmongOthers(unit, row);
      if (type.history && !this.#tables.has(type.history.type))
        await addFirstRevisions(unit, type, stored, this.#context.now);
    }
    return Object.fromEntries(tables.map(({ type, count }) => [type.name, count]));
  }

  #tableOf(type: StoredType): Table {
    let table = this.#tables.get(type);
    if (!table) {
      const builder = new RowBuilder(type, this.#context);
      table = { type, builder, keyed: [], keyless: [], orphans: [], stored: [], count: 0 };
      this.#tables.set(type, table);
    }
    return table;
  }

  #keep(table: Table, row: NewRow): void {
    (hasKey(row) ? table.keyed : table.keyless).push(row);
  }

  async #storeKept(leastKeyless: number): Promise<void> {
    const { hashing } = this.#context;
    while (hashing.length > 0) await Promise.all(hashing.splice(0, HASHES_AT_ONCE).map((hash) => hash()));

    const tables = [...this.#tables.values()];
    for (const { type, keyed } of tables) spellKeys(this.#unit, type, keyed);
    for (const { keyed } of tables)
      await this.#notePartners(keyed.filter((row) => row.partners && keyOf(row).every(isSet)));

    for (const type of parentsFirst(this.#tables.keys())) {
      const table = this.#tables.get(type)!;
      await this.#store(table, table.keyed.splice(0));
      if (table.orphans.length === 0 && table.keyless.length >= leastKeyless)
        await this.#store(table, table.keyless.splice(0));
    }
    await this.#links.store(this.#unit);
  }

  /** A keyless row can claim orphans only once it is stored, so they have a second chance after that. */
  async #storeAll(): Promise<void> {
    const tables = [...this.#tables.values()];
    for (const table of tables) table.keyed = table.orphans.splice(0).concat(table.keyed);
    await this.#storeKept(0);
    for (const table of tables) await this.#store(table, table.keyless.splice(0));
    for (const table of tables) await this.#store(table, table.orphans.splice(0), true);
    await this.#links.store(this.#unit);
  }

  async #store(table: Table, kept: readonly NewRow[], lastChance = false): Promise<void> {
    const rows = kept.filter((row) => this.#isWhole(table, row, lastChance));
    if (rows.length === 0) return;

    const [unit, { type }] = [this.#unit, table];
    const remembered = dependsOnOthers(type) || type.history !== undefined;
    const observed = unit.observed && !type.historyOf;
    const keysNeeded = remembered || observed || type.checks.length > 0 || rows.some((row) => row.partners);
    await spellReferences(unit, type, rows);
    const forward = this.#forward.of(unit, type, this.#tables.keys());
    await this.#forward.without(forward, rows, () =>
      insertRows(unit, type, rows, keysNeeded || forward.length > 0),
    );
    await verifyChecks(unit, type, rows);
    this.#targets.stored(type, rows);
    table.count += rows.length;

    for (const row of hasSpellings(unit, type) ? rows : []) forgetSpelling(unit, type, keyOf(row));
    await this.#notePartners(rows.filter((row) => row.partners));

    for (const row of keysNeeded ? rows : []) {
      const key = keyOf(row);
      if (remembered) table.stored.push({ type, key, origin: row.origin, position: row.position });
      if (observed && isLive(row)) recordCreated(unit, type, key);
    }
  }

  /** Whether the row has its required references. If it may yet get them, it is set aside. */
  #isWhole(table: Table, row: NewRow, lastChance: boolean): boolean {
    this.#pendingReferences.applyTo(row);
    for (const { field, indexes, claimable } of requiredReferences(table.type)) {
      if (indexes.some((index) => isSet(row.cells[index]))) continue;
      if (lastChance || !claimable || !keyOf(row).every(isSet))
        throw located(invalidField(field, "is required"), row);
      table.orphans.push(row);
      return false;
    }
    return true;
  }

  async #notePartners(rows: readonly NewRow[]): Promise<void> {
    await spellPartners(this.#unit, rows);
    for (const row of rows) this.#notePartnersOf(row);
  }

  #notePartnersOf(row: NewRow): void {
    const own = keyOf(row);
    for (const { field, end, key } of row.partners!) {
      if (end.kind === "linked") {
        this.#links.add(end, own, key, row);
        this.#targets.linked(end.target, key, row, `${row.type.name}.${field.name}`);
      } else this.#pendingReferences.add(end.relation, heldKey(end.relation, own), key, row);
    }
    row.partners = undefined;
  }
}
