import { useState } from "react";
import type { Row } from "../api/client.ts";
import type { RowType } from "../api/model.ts";
import { keyOf, rowId } from "../rows/summary.ts";

export interface RowSelection {
  readonly shown: readonly Row[];
  /** Only rows that are on the page, so that nothing is deleted unseen. */
  readonly keys: readonly unknown[];
  has(row: Row): boolean;
  set(rows: readonly Row[], selected: boolean): void;
  clear(): void;
}

export function useSelection(type: RowType, shown: readonly Row[]): RowSelection {
  const [ids, setIds] = useState<ReadonlySet<string>>(new Set());
  const idOf = (row: Row): string => rowId(type, row);
  const has = (row: Row): boolean => ids.has(idOf(row));
  // A tree may show a row twice: as a match, and under its parent.
  const selected = new Map(shown.filter(has).map((row) => [idOf(row), keyOf(type, row)]));

  return {
    shown,
    keys: [...selected.values()],
    has,
    set(rows, on) {
      const changed = new Set(rows.map(idOf));
      setIds(new Set(shown.map(idOf).filter((id) => (changed.has(id) ? on : ids.has(id)))));
    },
    clear: () => setIds(new Set()),
  };
}
