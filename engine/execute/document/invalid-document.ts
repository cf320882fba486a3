import type { GraphQLFormattedError } from "graphql";
import type { ErrorCode } from "../../base/engine-error.ts";
import type { ResultError } from "../../base/result.ts";

/** All that is wrong with a document. */
export class InvalidDocument extends Error {
  readonly errors: readonly ResultError[];

  constructor(errors: readonly GraphQLFormattedError[], code: ErrorCode) {
    super(errors[0]!.message);
    this.errors = errors.map((error) => ({ ...error, extensions: { code } }));
  }
}
