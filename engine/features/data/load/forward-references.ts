import type { Reference, StoredType } from "../../../../schema/model.ts";
import { memoize } from "../../../base/memoize.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { assign } from "../../../execute/write/tables.ts";
import { parentsFirst } from "../parents-first.ts";
import { cellIndex, cellsOf, isSet, keyOf, type NewRow } from "./new-row.ts";
import { located } from "./place.ts";

const ancestorsOf = memoize((type: StoredType) => {
  const reached = new Set([type]);
  for (const each of reached) for (const { to } of each.references) reached.add(to);
  return reached;
});

/**
 * Where a database judges a foreign key at once, types that point at each other cannot be inserted in any order.
 * So an optional reference to a type that may come later is stored as null, and set when all rows are there.
 */
export class ForwardReferences {
  readonly #waiting: { row: NewRow; reference: Reference; key: unknown[] }[] = [];

  /** Those of a type, among the types that are being loaded. */
  of(unit: UnitOfWork, type: StoredType, loaded: Iterable<StoredType>): Reference[] {
    if (!unit.execution.runtime.store.dialect.adopted?.judgesReferencesAtOnce) return [];
    const order = parentsFirst(loaded);
    return type.references.filter(
      ({ to, columns }) =>
        to !== type &&
        !columns.some(({ required }) => required) &&
        (order.includes(to) ? order.indexOf(to) > order.indexOf(type) : ancestorsOf(to).has(type)),
    );
  }

  /** Runs `insert` while the rows lack these references. */
  async without(
    references: readonly Reference[],
    rows: readonly NewRow[],
    insert: () => Promise<void>,
  ): Promise<void> {
    const taken = references
      .flatMap((reference) => rows.map((row) => ({ row, reference, key: cellsOf(row, reference.columns) })))
      .filter(({ key }) => key.every(isSet));
    const put = (row: NewRow, { columns }: Reference, key: readonly unknown[]): void =>
      columns.forEach((column, at) => (row.cells[cellIndex(row.type, column)] = key[at] ?? null));
    for (const { row, reference } of taken) put(row, reference, []);
    await insert();
    for (const each of taken) {
      put(each.row, each.reference, each.key);
      this.#waiting.push(each);
    }
  }

  async set(unit: UnitOfWork): Promise<void> {
    for (const { row, reference, key } of this.#waiting.splice(0)) {
      const values = new Map(reference.columns.map((column, at) => [column, key[at]]));
      await assign(unit, row.type, [keyOf(row)], values).catch((error: unknown) => {
        throw located(error, row);
      });
    }
  }
}
