import type { Comparison } from "../../../plan/plan.ts";
import type { Sql } from "../../../sql/sql.ts";
import type { Table, TableColumn } from "./tables.ts";

/** How a column that the engine did not make is read and written. */
export interface ColumnCodec {
  /** The value as one of the engine's own columns would hold it. */
  read(value: Sql): Sql;
  /** From the API's spelling to what is bound. Never given null. */
  encode(value: unknown): unknown;
  /** What `Adopted.seek` gives, where `read` hides the column from its index. */
  readonly seek?: ((stored: Sql, test: Comparison, value: Sql) => Sql | undefined) | undefined;
  /** A condition, which an index can serve, that holds for the stored values that read as null. */
  readonly strays?: ((stored: Sql) => Sql) | undefined;
}

export interface ColumnFacts {
  readonly table: Table;
  readonly actual: TableColumn;
  /** Set on keys and references. They are read as they are wherever possible, so that indexes serve. */
  readonly joins: boolean;
  readonly isIndexed: boolean;
  readonly format: string | undefined;
  /** Whether the format can be relied on for every row: it was stated, or the column's index bears it out. */
  readonly isFirm: boolean;
  /** Whether the API spells its UUIDs with hyphens. */
  readonly hyphenated: boolean;
  holdsNumbers(): boolean;
}
