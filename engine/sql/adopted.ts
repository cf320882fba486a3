import type { Check, Column, Direction } from "../../schema/model.ts";
import type { Comparison } from "../plan/plan.ts";
import type { Sql } from "./sql.ts";

/** What a dialect knows of a database that another program made. */
export interface Adopted {
  /** How many digits after the second its times can have. */
  readonly secondDigits: 6 | 9;
  /** Whether a date can be `infinity`. */
  readonly hasInfinity: boolean;
  /** Whether its foreign keys may be ones that cannot wait for the commit. */
  readonly judgesReferencesAtOnce?: boolean;
  /** A statement that moves the table's sequence past the keys that it holds, where it has one. */
  catchUp?(table: string): Sql | undefined;
  factsOf(table: string): TableFacts;
  /** Whether nothing in the database acts on an update of the column, so that it may hold a stand-in for a moment. */
  isUnwatched(column: Column): boolean;
  /** The other tables and views that may change when one is written, by triggers and cascades. */
  alsoWritten(table: string): readonly string[];
  /** What differs in a statement that writes a table, which may be read through a subquery but not written through one. */
  writing?(table: string): Writing | undefined;
  /**
   * A condition on a column as it is stored, which an index can serve. It holds for every row whose value passes the
   * test, and for few others.
   */
  seek?(row: Sql, column: Column, test: Comparison, value: Sql): Sql | undefined;
  /** The same for being equal to one of several values, which a query gives in a column named `value`. */
  seekAny?(row: Sql, column: Column, values: Sql): Sql | undefined;
  /** The same for being among the first rows in the column's order. */
  seekFirst?(row: Sql, column: Column, first: FirstRows): Sql | undefined;
  /** A statement that counts the column's stored values that read as null, and gives one of them as text. */
  unreadable?(column: Column): Sql | undefined;
}

/** The members of a dialect that name tables and columns, and what follows the word `insert` or `update`. */
export interface Writing {
  readonly onConflict?: Sql | undefined;
  table(name: string): Sql;
  name(name: string): Sql;
  column(row: Sql, column: Column): Sql;
}

export interface FirstRows {
  readonly direction: Direction;
  readonly count: Sql;
  /** An alias for a second reading of the table. */
  readonly other: Sql;
  /** On a later page, the test of `other` for being beyond the cursor. No null passes it. */
  readonly isCandidate: Sql | undefined;
}

export interface TableFacts {
  /** The table's own checks. */
  readonly checks: Check[];
  /** The number of each row, where two rows' keys may read the same. */
  readonly tieBreak?: Column | undefined;
  /** The place of each row, where the table has no key and no lasting number. */
  readonly place?: Column | undefined;
  readonly hasNullKeys?: boolean | undefined;
}

/** The conditions that let indexes find the rows whose columns equal some values. Most tables need none. */
export function seeks(
  { dialect, alias }: { dialect: { readonly adopted?: Adopted }; alias: Sql },
  columns: readonly Column[],
  values: readonly Sql[],
): Sql[] {
  return columns.flatMap((column, at) => dialect.adopted?.seek?.(alias, column, "eq", values[at]!) ?? []);
}
