import type { StoredType } from "../../../../schema/model.ts";
import { formOf } from "../../../../schema/scalars/canonical.ts";
import type { RowKey } from "../../../api/keys.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { storedKey } from "../../../execute/write/lookups.ts";
import { cellIndex, isSet, keyId, type NewRow } from "./new-row.ts";

/** Has each reference to a stored row spell its key as that row does, such as a UUID that a file has in capitals. */
export async function spellReferences(
  unit: UnitOfWork,
  type: StoredType,
  rows: readonly NewRow[],
): Promise<void> {
  for (const { to, columns, constrained } of type.references) {
    if (!constrained || !columns.some(formOf)) continue;
    const indexes = columns.map((column) => cellIndex(type, column));
    const known = new Map<unknown, RowKey>();
    for (const { cells } of rows) {
      const given = indexes.map((index) => cells[index]);
      if (!given.every(isSet)) continue;
      const key = known.get(keyId(given)) ?? (await storedKey(unit, to, given));
      known.set(keyId(given), key);
      indexes.forEach((index, at) => (cells[index] = key[at]));
    }
  }
}
