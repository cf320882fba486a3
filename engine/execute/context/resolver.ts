import type { GraphQLSchema } from "graphql";
import type { Awaitable } from "../../base/awaitable.ts";
import type { EncodedResult } from "../../base/result.ts";
import type { OperationExecution } from "./execution.ts";

export type Run = (execution: OperationExecution) => Awaitable<EncodedResult>;

/** A subscription's results. `return()` ends it. */
export type Results = AsyncIterableIterator<EncodedResult> & { readonly ready?: Promise<void> };

export type Follow = (execution: OperationExecution) => Results;

/** Answers operations in the place of plans and SQL, as a mock does. */
export interface Resolver {
  /** The API that it answers, in the place of the generated one. */
  readonly schema: GraphQLSchema;
  readonly run: Run;
  readonly follow: Follow;
  /** Whether a subscription is a live query, and not one to events. */
  isLive(execution: OperationExecution): boolean;
}
