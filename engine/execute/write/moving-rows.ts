import type { StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { memoize } from "../../base/memoize.ts";
import { hasRowid, namedByNumber } from "../../plan/by-key.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";

// A PostgreSQL table without a key has only the place of each row, its ctid. That is sure within one transaction, but
// an update moves the row. So a transaction has one key for each such row, and that key follows the row.

type MovingKey = RowKey & { rowid: string; firstRowid: string };

interface Places {
  /** By table, and by each place that the row has had. */
  readonly keys: Map<string, MovingKey>;
  readonly moves: (readonly [key: MovingKey, from: string])[];
}

const placesOf = memoize<UnitOfWork, Places>(({ parent }): Places =>
  parent ? placesOf(parent) : { keys: new Map(), moves: [] },
);

/** The key of the row that `keyOutput` gave this for. */
export function movingKey(unit: UnitOfWork, { table }: StoredType, row: RowKey): RowKey {
  const rowid = row.at(-1) as string;
  const { keys } = placesOf(unit);
  const key = keys.get(table + rowid) ?? Object.assign(row.slice(0, -1), { rowid, firstRowid: rowid });
  keys.set(table + rowid, key);
  return key;
}

export function noteMove(unit: UnitOfWork, { table }: StoredType, moved: RowKey, to: string): void {
  const key = moved as MovingKey;
  const { keys, moves } = placesOf(unit);
  moves.push([key, key.rowid]);
  key.rowid = to;
  keys.set(table + to, key);
}

/** Runs a part of a transaction that is undone if it fails, and then puts the keys back where their rows are. */
export async function undoingMoves<T>(unit: UnitOfWork, part: () => Promise<T>): Promise<T> {
  const { keys, moves } = placesOf(unit);
  const [known, made] = [keys.size, moves.length];
  try {
    return await part();
  } catch (error) {
    const undone = moves.splice(made).reverse();
    for (const [key, from] of undone) key.rowid = from;
    // The places of the undone rows may be used again.
    for (const place of [...keys.keys()].slice(known)) keys.delete(place);
    throw error;
  }
}

/** Throws for rows that a caller has named by their numbers, which may be those of other rows by now. */
export function mustBeChosen(type: StoredType, keys: readonly RowKey[]): void {
  if (!keys.every(hasRowid)) throw namedByNumber(type);
}
