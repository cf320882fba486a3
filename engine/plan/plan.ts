import type { Column, Direction, Storage, StoredType } from "../../schema/model.ts";
import type { Aggregation } from "../api/members.ts";
import type { Operand } from "./bindings.ts";

// What to read, as plain data. It already holds the access rules and soft delete, and knows no SQL.

/** Rows in order, from one stored type or, for an interface or a union, from several. */
export interface Rows {
  readonly sources: readonly Source[];
  /** One for each of a source's `order` terms. */
  readonly directions: readonly Direction[];
  readonly limit?: Operand<number> | undefined;
  readonly offset?: Operand<number> | undefined;
  /** Keeps only the last so many, after `limit`. */
  readonly last?: Operand<number> | undefined;
}

export interface Source {
  readonly type: StoredType;
  readonly filter: Filter;
  readonly order: readonly Term[];
  /** Ties the rows to the row around them. */
  readonly join?: Join | undefined;
  /** A second join, to the row around that one. */
  readonly outerJoin?: Join | undefined;
  /** The `searchTerms` that each row must hold. */
  readonly search?: Operand<readonly string[]> | undefined;
  /** Filters that split the rows into runs in order, each of which an index can seek to. */
  readonly runs?: readonly Filter[] | undefined;
}

export interface Join {
  /** Columns of the outer row, and those of the inner row that match them, directly or through the link. */
  readonly outer: readonly Column[];
  readonly inner: readonly Column[];
  readonly link?: LinkJoin | undefined;
  /** Whether one outer row can have many inner rows, and whether many outer rows can share one. */
  readonly fansOut: boolean;
  readonly converges: boolean;
  /** Set where the above is one hop, from a type to itself, that is taken once or more. */
  readonly deep?: Deep | undefined;
}

export interface Deep {
  /** The rows that a path may pass through. */
  readonly through: Filter;
  /** At most so many hops. */
  readonly depth?: Operand<number> | undefined;
}

export interface LinkJoin {
  readonly table: string;
  readonly near: readonly Column[];
  readonly far: readonly Column[];
  readonly filter: Filter;
}

/** A value that each row has. */
export type Term = { readonly storage: Storage; readonly nullable: boolean } &
  /** With `spelled`, it compares as it is stored, so that "7.5" is not "7.50". */
  (
    | { readonly kind: "column"; readonly column: Column; readonly spelled?: boolean }
    | { readonly kind: "related"; readonly source: Source; readonly term: Term }
    | { readonly kind: "summary"; readonly summary: Summary }
    | {
        readonly kind: "period";
        readonly term: Term;
        readonly period: Period;
        readonly timeZone?: Operand<string> | undefined;
      }
    | { readonly kind: "text"; readonly output: Output }
    | { readonly kind: "truth"; readonly filter: Filter }
    | { readonly kind: "rank" }
    /** The fewest hops by which a deep join reaches the row. */
    | { readonly kind: "distance" }
    | { readonly kind: "null" }
  );

export type Period = "YEAR" | "QUARTER" | "MONTH" | "WEEK" | "DAY" | "HOUR";
/** A table made by grouping rows. Filters, terms and outputs read its columns like any others. */
export interface Summary {
  readonly rows: Rows;
  /** `of` has a term for each source. */
  readonly keys: readonly { readonly as: Column; readonly of: readonly Term[] }[];
  readonly measures: readonly Measure[];
}

export interface Measure {
  readonly as: Column;
  readonly aggregation: Aggregation;
  readonly of: readonly Term[];
}

/** An index on text as it was written, in which the spellings of a text in any case can be looked up. */
export interface TextIndex {
  readonly columns: readonly Column[];
  /** Whether it is that of `@unique(ignoreCase: true)`, which ignores the case of ASCII letters by itself. */
  readonly nocase: boolean;
  /** Set where it covers only the rows in which this column is null. */
  readonly deletedAt?: Column | undefined;
}

export type Comparison = "eq" | "gt" | "gte" | "lt" | "lte";
export type TextTest = "contains" | "startsWith" | "endsWith" | "like";
export type ListTest = "hasSome" | "hasEvery" | "isEmpty";

/** Has two values: a test of a null is false, and `not` is the exact complement. */
export type Filter =
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "and" | "or"; readonly filters: readonly Filter[] }
  | { readonly kind: "not"; readonly filter: Filter }
  | { readonly kind: "null"; readonly term: Term }
  | {
      readonly kind: "test";
      readonly term: Term;
      readonly test: Comparison | TextTest | "in";
      readonly operand: Operand;
      readonly ignoreCase?: boolean | undefined;
    }
  | {
      readonly kind: "list";
      readonly column: Column;
      readonly test: ListTest;
      readonly operand: Operand<readonly unknown[]>;
      readonly storage: Storage;
    }
  | {
      readonly kind: "json";
      readonly column: Column;
      readonly path: Operand<readonly string[]>;
      readonly test: Comparison;
      readonly operand?: Operand | undefined;
    }
  /** The columns hold one of these tuples. */
  | {
      readonly kind: "among";
      readonly columns: readonly Column[];
      readonly tuples: Operand<readonly (readonly unknown[])[]>;
    }
  | { readonly kind: "related"; readonly join: Join; readonly type: StoredType; readonly filter: Filter }
  /** Some item of a list of embedded objects matches. */
  | { readonly kind: "item"; readonly column: Column; readonly filter: Filter }
  /**
   * Stands beside tests that ignore case, to let them use an index. It holds at least for the rows of the index whose
   * columns equal the operands in any case. With `prefix`, the last operand is only the start of the text.
   */
  | {
      readonly kind: "anyCase";
      readonly index: TextIndex;
      readonly operands: readonly Operand[];
      readonly prefix?: boolean;
    }
  /** Holds for a revision unless its key was given to a new row later on. */
  | { readonly kind: "latestLife"; readonly revisions: StoredType }
  /** An expression from the schema, over the table's columns. */
  | { readonly kind: "expression"; readonly sql: string };

/** A piece of JSON text, made from the row at hand. */
export type Output =
  | { readonly kind: "constant"; readonly json: string }
  | { readonly kind: "value"; readonly term: Term }
  | { readonly kind: "object"; readonly entries: readonly (readonly [string, Output])[] }
  | { readonly kind: "array"; readonly items: readonly Output[] }
  /** A string that holds the output in base64: a cursor, a node id, or after a prefix, a file's URL. */
  | { readonly kind: "opaque"; readonly output: Output; readonly prefix?: string }
  | { readonly kind: "choice"; readonly filter: Filter; readonly then: Output; readonly otherwise: Output }
  /** `outputs` has one for each source. */
  | { readonly kind: "list"; readonly rows: Rows; readonly outputs: readonly Output[] }
  | {
      readonly kind: "first";
      readonly rows: Rows;
      readonly outputs: readonly Output[];
      readonly otherwise: Output;
    }
  | { readonly kind: "items"; readonly column: Column; readonly output: Output }
  | { readonly kind: "summary"; readonly summary: Summary; readonly output: Output }
  | {
      readonly kind: "groups";
      readonly summary: Summary;
      readonly having: Filter;
      readonly order: readonly Term[];
      readonly directions: readonly Direction[];
      readonly limit?: Operand<number> | undefined;
      readonly offset?: Operand<number> | undefined;
      readonly output: Output;
    }
  /** The value of the row's nth order term. */
  | { readonly kind: "position"; readonly index: number; readonly term: Term }
  /** What SQL cannot answer. It leaves a mark, with the hole's number and the payload, to be filled afterwards. */
  | { readonly kind: "hole"; readonly id: number; readonly payload: Output };
