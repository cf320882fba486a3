import type { Reference, StoredType } from "../../../../schema/model.ts";
import type { RowKey } from "../../../api/keys.ts";
import { identity, type RowName } from "../../../execute/context/changes.ts";
import { touch } from "../../../execute/write/tables.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { referenceName } from "../members.ts";
import { ExpectedRows } from "./expected-rows.ts";
import { cellIndex, isLive, isSet, keyOf, type NewRow } from "./new-row.ts";

/** The rows that loaded rows point at. They must exist, and those that were there before count as updated. */
export class Targets {
  readonly #unit: UnitOfWork;
  readonly #any = new Map<StoredType, ExpectedRows>();
  readonly #live = new Map<StoredType, ExpectedRows>();
  readonly #touched: Map<string, RowName & { causes: (RowName | undefined)[] }> | undefined;

  constructor(unit: UnitOfWork) {
    this.#unit = unit;
    this.#touched = unit.observed ? new Map() : undefined;
  }

  /** Takes note of rows of one type that have just been stored. */
  stored(type: StoredType, rows: readonly NewRow[]): void {
    if (type.referrers.length + type.links.length > 0 && keyOf(rows[0]!).every(isSet)) {
      const expected = this.#expected(type, false);
      for (const row of rows) expected.arrived(keyOf(row));
    }
    for (const reference of type.historyOf ? [] : type.references) this.#follow(reference, rows);
  }

  linked(type: StoredType, key: RowKey, row: NewRow, subject: string): void {
    this.#expected(type, false).expect(key, row, subject);
    this.#touch(type, key, row);
  }

  #touch(type: StoredType, key: RowKey, row: NewRow): void {
    if (!this.#touched) return;
    const id = identity(type, key);
    const cause = keyOf(row).every(isSet) ? { type: row.type, key: keyOf(row) } : undefined;
    if (!this.#touched.get(id)?.causes.push(cause)) this.#touched.set(id, { type, key, causes: [cause] });
  }

  async sift(): Promise<void> {
    for (const expected of [...this.#any.values(), ...this.#live.values()]) await expected.sift(this.#unit);
  }

  async finish(): Promise<void> {
    for (const expected of [...this.#any.values(), ...this.#live.values()]) await expected.verify(this.#unit);
    // Only now is it known which of them this load has created.
    for (const { type, key, causes } of this.#touched?.values() ?? [])
      for (const cause of causes) touch(this.#unit, type, key, cause);
  }

  #follow(reference: Reference, rows: readonly NewRow[]): void {
    const { from, to, columns, field, constrained } = reference;
    const indexes = columns.map((column) => cellIndex(from as StoredType, column));
    const subject = `${from.name}.${referenceName(reference)}`;
    const required = field?.required ?? columns[0]!.required;
    const any = this.#expected(to, false);
    const ofLiveRows = required && to.deletedAt ? this.#expected(to, true) : any;
    for (const row of rows) {
      const key = indexes.map((index) => row.cells[index]);
      if (!key.every(isSet)) continue;
      if (constrained) (isLive(row) ? ofLiveRows : any).expect(key, row, subject);
      this.#touch(to, key, row);
    }
  }

  #expected(type: StoredType, mustBeLive: boolean): ExpectedRows {
    const all = mustBeLive ? this.#live : this.#any;
    if (!all.has(type)) all.set(type, new ExpectedRows(type, mustBeLive));
    return all.get(type)!;
  }
}
