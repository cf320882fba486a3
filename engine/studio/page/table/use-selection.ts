import { useState } from "react";
import type { Row } from "../api/client.ts";
import type { RowType } from "../api/model.ts";
import { keyOf } from "../rows/summary.ts";

export interface RowSelection {
  /** Only rows that are on the page, so that nothing is deleted unseen. */
  readonly keys: readonly unknown[];
  has(row: Row): boolean;
  set(rows: readonly Row[], selected: boolean): void;
  clear(): void;
}

export function useSelection(type: RowType, shown: readonly Row[]): RowSelection {
  const [ids, setIds] = useState<readonly string[]>([]);
  const idOf = (row: Row): string => JSON.stringify(keyOf(type, row));
  const has = (row: Row): boolean => ids.includes(idOf(row));

  return {
    keys: shown.filter(has).map((row) => keyOf(type, row)),
    has,
    set: (rows, selected) =>
      setIds(shown.filter((row) => (rows.includes(row) ? selected : has(row))).map(idOf)),
    clear: () => setIds([]),
  };
}
