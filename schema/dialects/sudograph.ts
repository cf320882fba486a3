import type { SchemaDialect } from "./dialect.ts";

/** Sudograph's `@relation(name:)`, `Date` and `Blob` are ours already. */
export const sudograph: SchemaDialect = {
  directives: [],
  rewrite({ types }) {
    // Its fields are settings for Sudograph's code generator, such as `exportGeneratedInitFunction: false`.
    types.delete("SudographSettings");
  },
};
