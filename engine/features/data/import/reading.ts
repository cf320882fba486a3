import type { Conventions } from "./conventions.ts";
import type { CellField, ReadOptions } from "./row-file.ts";

/** What the reader of a column's cells has to go by. */
export interface Reading {
  readonly field: CellField;
  readonly options: ReadOptions;
  readonly conventions: Conventions;
  /** The table's separator. JSON has none. */
  readonly separator: string | undefined;
}
