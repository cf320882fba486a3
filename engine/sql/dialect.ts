import type { Column, Storage, StoredType } from "../../schema/model.ts";
import type { Aggregation } from "../api/members.ts";
import type { Operand } from "../plan/bindings.ts";
import type { Comparison, ListTest, Period, TextIndex, TextTest } from "../plan/plan.ts";
import type { Adopted } from "./adopted.ts";
import type { Sql } from "./sql.ts";
import type { Form } from "../../schema/scalars/canonical.ts";

/**
 * All that differs between databases in the engine's statements. Operands and JSON hold values as the API
 * spells them; an expression holds a value as the database keeps it.
 */
export interface Dialect {
  table(name: string): Sql;
  /** A query that gives a true value if the database has the table. */
  tableExists(name: string): Sql;
  /** A query that keeps two transactions from creating a table at once, where they could. */
  readonly beforeCreateTable?: Sql;
  /** A column's bare name. */
  name(name: string): Sql;
  /** A column's value, from within its JSON where it has a path. */
  column(row: Sql, column: Column): Sql;
  /** An operand as a value that compares with `column()`. */
  operand(operand: Operand, storage: Storage): Sql;
  /** An operand as a value to store in the column. */
  stored(operand: Operand, column: Column): Sql;
  /** Tests a `column()` for an operand, where comparing their comparable forms would not use its index. */
  equals?(value: Sql, column: Column, operand: Operand): Sql;
  /** An `sql:` expression of the schema, where it cannot stand as it was written. */
  expression?(text: string): Sql;
  /** A `limit` and `offset` clause. Either may be absent. */
  slice(limit: Operand<number> | undefined, offset: Operand<number> | undefined): Sql;
  /**
   * A table of tuples, from an operand that is an array of arrays: `position`, `v0`, `v1` and so on.
   * `columns` are those that the values are compared with as they are.
   */
  tuples(
    operand: Operand<readonly (readonly unknown[])[]>,
    storages: readonly Storage[],
    columns?: readonly Column[],
  ): Sql;
  /** A table of a filter's list of values, with the column `v0`. */
  values(operand: Operand<readonly unknown[]>, storage: Storage): Sql;
  /** A table of a JSON list's items, with the columns `key` (the index) and `value` (JSON). */
  items(list: Sql): Sql;

  /** The form of a value that orders, groups and compares as the API promises. */
  comparable(value: Sql, storage: Storage): Sql;
  /** The form of a value to group by, where it is not the comparable one. The value itself is selected. */
  grouped?(value: Sql): Sql;
  /** Text with its case folded, for all of Unicode. */
  folded(text: Sql): Sql;
  testText(text: Sql, test: TextTest, operand: Sql): Sql;
  /** `operand` is an array of items, and is not used by `isEmpty`. */
  testList(
    list: Sql,
    test: ListTest,
    operand: Operand<readonly unknown[]>,
    storage: Storage,
    form?: Form,
  ): Sql;
  /** Compares the value at a path. With no operand, tests that it is absent or null. */
  testJson(json: Sql, path: Operand<readonly string[]>, test: Comparison, operand?: Operand): Sql;
  /** Full-text search of `row`, for some `searchTerms`. The rank is that of `rankOf`. */
  search(type: StoredType, row: Sql, terms: Operand<readonly string[]>): Search;
  /** Run before a write to a type with `@search` fields commits, where the database cannot index them by itself. */
  readonly indexWords?: ((type: StoredType) => readonly Sql[]) | undefined;

  readonly hops: HopCount;

  /** The start of the period in which a date lies, in the date's own storage. */
  period(date: Sql, period: Period, storage: Storage): Sql;
  /** The same for an instant, by the clocks of a zone: an IANA name, or an offset such as `+05:30`. */
  localPeriod(instant: Sql, period: Period, timeZone: Operand<string>): Sql;
  /** A sum over no rows is 0. */
  aggregate(aggregation: Exclude<Aggregation, "count">, value: Sql, storage: Storage): Sql;

  /** A value as JSON text; a null gives the text `null`. `column` is where it came from, if that is known. */
  json(value: Sql, storage: Storage, column?: Column): Sql;
  /** Joins texts. */
  concat(texts: readonly Sql[]): Sql;
  /** An aggregate: the texts with commas between them, in the order of the rows. Null or empty for no rows. */
  commaSeparated(text: Sql): Sql;
  /** Text in base64. */
  base64(text: Sql): Sql;
  /** The character U+0001, which marks a hole in a response. */
  readonly holeMark: Sql;
  /** A large response, in the form that is cheapest to send. */
  response(text: Sql): Sql;
  /** A true condition that stops a statement that is past its deadline, or that has made too many bytes. */
  checkpoint(bytes: Sql): Sql;
  /** The same for the deadline alone. Absent where the database stops a statement by itself. */
  readonly inTime?: Sql;

  /** Set where the engine made the tables. */
  readonly own?: OwnTables;

  // Tables that the engine did not make have ways of their own.

  readonly adopted?: Adopted;
  /** Run at the start of each write transaction. */
  readonly afterBegin?: Sql;
  /** Whether the table makes a key that create leaves out, so that the engine gives it no UUID. */
  makesKey?(table: string): boolean;
  /** A key to insert where none is given and the table would leave it null. */
  nextKey?(table: string): { column: string; value: Sql } | undefined;
  /** Whether the table cannot be written: a view, or one without a key. */
  isReadOnly?(table: string): boolean;
}

/**
 * A count of hops, in a form of which all values compare as equal. A recursive `union` goes breadth first and drops
 * what equals an earlier row, so it then keeps each row once, with the fewest hops that reach it.
 */
export interface HopCount {
  readonly one: Sql;
  next(count: Sql): Sql;
  asInteger(count: Sql): Sql;
}

/** What can be relied on in tables that the engine made, since it knows their indexes. */
export interface OwnTables {
  /** Whether unique indexes refuse a Decimal in another spelling, and text in another case. */
  readonly refusesTwins: boolean;
  /** A value as the column's indexes hold it, where that is not its `comparable` form. */
  indexed?(value: Sql, column: Column): Sql | undefined;
  /** The condition of an `anyCase` filter on a row, where no index holds folded text. */
  anyCase?(row: Sql, index: TextIndex, values: readonly Sql[], prefix: boolean): Sql;
  /** A query of a JSON list: for each text in the JSON list `bounds`, the index's first entry from there on, or null. */
  firstEntries?(index: TextIndex, bounds: Sql): Sql;
  /** A query of the highest key that a table has counted to. It may give nothing while a row holds that key. */
  counter(table: string): Sql;
  /** Statements after which a table counts on from this key, or a higher one. */
  raiseCounter(table: string, key: Sql): Sql[];
  /** The result of an expression, as a computed column of some storage holds it. */
  asComputed(result: Sql, storage: Storage): Sql;
  /** The other columns of its row that `column()` reads for this one. */
  readWith?(column: Column): readonly string[];
  /** Switches the tables' check constraints off and on, where they have any. */
  ignoreChecks?(ignored: boolean): Sql;
}

/** Whether the tables are another program's, whose collations, triggers and cascades the model does not know. */
export function isAdopted(dialect: Dialect): boolean {
  return dialect.adopted !== undefined;
}

export interface Search {
  readonly condition: Sql;
  readonly rank: Sql;
}
