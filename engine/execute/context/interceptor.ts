import type { GraphQLObjectType, GraphQLSchema } from "graphql";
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
}

/** Stands before the operations of callers, though not those of hooks. It is how a test watches and disturbs them. */
export interface Interceptor {
  run(execution: OperationExecution, proceed: Run): Awaitable<EncodedResult>;
  follow(execution: OperationExecution, proceed: Follow): Results;
  /** What a field is to fail with, if anything. `occasion` is the same throughout one result. */
  failureOf(type: GraphQLObjectType, field: string, occasion: object): Error | undefined;
}
