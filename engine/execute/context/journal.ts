import { keyText, type RowKey } from "../../api/keys.ts";
import type { RowsBefore } from "../../plan/as-before.ts";

/** Rows of one table, each noted once. */
interface Rows {
  readonly ids: Set<string>;
  readonly keys: RowKey[];
  readonly former: (readonly unknown[])[];
  /** The places in `former` of the rows that move, whose last value is their rowid. */
  readonly moving: (readonly [at: number, key: RowKey])[];
}

/** What an operation has written, as far as rules must know it to see the rows as they were before its root field. */
export class Journal implements RowsBefore {
  /** This one, and those of the operations whose hooks ran it. A write is noted in all of them. */
  readonly chain: readonly Journal[];
  /** The columns that the root field has set, by `columnName`, and the tables in which it has added or removed rows. */
  readonly written = new Set<string>();
  /** The checks that have passed on the state before the root field, and the rows that still wait for one. */
  readonly passed = new Set<string>();
  readonly waiting = new Map<string, Map<string, RowKey>>();
  readonly #created: Map<string, RowKey[]>;
  readonly #changed = new Map<string, Rows>();

  constructor(outer: Journal | undefined) {
    this.chain = [this, ...(outer?.chain ?? [])];
    this.#created = outer ? outer.#created : new Map<string, RowKey[]>();
  }

  startField(): void {
    for (const part of [this.written, this.passed, this.#changed]) if (part.size > 0) part.clear();
  }

  hasChanged(table: string, key: RowKey): boolean {
    return this.#changed.get(table)?.ids.has(keyText(key)) ?? false;
  }

  /** Notes a write to a row, with the values that it had if it was there. Only the first counts. */
  change(table: string, key: RowKey, former?: readonly unknown[]): void {
    for (const journal of this.chain) {
      if (journal.hasChanged(table, key)) continue;
      const rows = journal.#changed.get(table) ?? { ids: new Set(), keys: [], former: [], moving: [] };
      journal.#changed.set(table, rows);
      rows.ids.add(keyText(key));
      rows.keys.push(key);
      if (former && key.firstRowid) rows.moving.push([rows.former.length, key]);
      if (former) rows.former.push(former);
    }
  }

  /** A row that takes the key of one just deleted is not new: it would inherit whatever points at that key. */
  create(table: string, key: RowKey): void {
    const isNew = !this.chain.some((journal) => journal.hasChanged(table, key));
    if (isNew && !this.#created.get(table)?.push(key)) this.#created.set(table, [key]);
    this.change(table, key);
  }

  created(table: string): readonly RowKey[] {
    return this.#created.get(table) ?? [];
  }

  changed(table: string): readonly RowKey[] {
    return this.#changed.get(table)?.keys ?? [];
  }

  former(table: string): readonly (readonly unknown[])[] {
    const { former = [], moving = [] } = this.#changed.get(table) ?? {};
    for (const [at, key] of moving) former[at] = former[at]!.with(-1, key.rowid);
    return former;
  }
}
