import type { StoredType } from "../../../../schema/model.ts";
import { formOf } from "../../../../schema/scalars/canonical.ts";
import type { RowKey } from "../../../api/keys.ts";
import { identity } from "../../../execute/context/changes.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { hasSpellings, noteSpelling } from "../../../execute/write/first-spellings.ts";
import { findKey, keyGroup } from "../../../execute/write/lookups.ts";
import { cellIndex, isSet, keyIndexes, keyOf, type NewRow } from "./new-row.ts";

/** Has each row keep to the spelling of its key that an earlier row's reference has settled. */
export function spellKeys(unit: UnitOfWork, type: StoredType, rows: readonly NewRow[]): void {
  for (const row of hasSpellings(unit, type) ? rows : []) {
    const key = noteSpelling(unit, type, keyOf(row));
    keyIndexes(type).forEach((index, at) => (row.cells[index] = key[at]));
  }
}

/** Has each reference spell its key as its row does, such as a UUID that a file has in capitals. */
export async function spellReferences(
  unit: UnitOfWork,
  type: StoredType,
  rows: readonly NewRow[],
): Promise<void> {
  const spell = speller(unit);
  for (const { to, columns, constrained } of type.references) {
    if (!constrained || !columns.some(formOf)) continue;
    const indexes = columns.map((column) => cellIndex(type, column));
    for (const { cells } of rows) {
      const given = indexes.map((index) => cells[index]);
      if (!given.every(isSet)) continue;
      const key = await spell(to, given);
      indexes.forEach((index, at) => (cells[index] = key[at]));
    }
  }
}

/** The same for the keys that rows list, in relations that they have no column for. */
export async function spellPartners(unit: UnitOfWork, rows: readonly NewRow[]): Promise<void> {
  const spell = speller(unit);
  for (const { partners = [] } of rows)
    for (const [at, partner] of partners.entries()) {
      const { target } = partner.end;
      if (target.key.columns.some(formOf))
        partners[at] = { ...partner, key: await spell(target, partner.key) };
    }
}

function speller(unit: UnitOfWork): (type: StoredType, key: RowKey) => Promise<RowKey> {
  const known = new Map<string, RowKey>();
  return async (type, key) => {
    const id = identity(type, key);
    if (!known.has(id))
      known.set(id, (await findKey(unit, type, keyGroup(type), key, "all")) ?? noteSpelling(unit, type, key));
    return known.get(id)!;
  };
}
