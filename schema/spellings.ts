import type { Scalar } from "./scalars/scalar.ts";

/** How values may be spelled because the schema was written for another tool. None of it changes our own tables. */
export interface Spellings {
  /** The scalars that the schema calls by other names than the API does, by those names. */
  readonly scalars: ReadonlyMap<string, Scalar>;
  /** A `DateTime` may be given in milliseconds since 1970. */
  readonly milliseconds?: boolean | undefined;
  /** The format in which this schema's version of Prisma writes times to SQLite, for a database with none to show. */
  readonly prismaTimes?: string | undefined;
  /** Sudograph's API: the parts that only add to ours, or also those that replace parts of it. */
  readonly sudograph?: "additions" | "whole" | undefined;
}
