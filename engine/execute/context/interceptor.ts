import type { GraphQLObjectType } from "graphql";
import type { Awaitable } from "../../base/awaitable.ts";
import type { EncodedResult } from "../../base/result.ts";
import type { OperationExecution } from "./execution.ts";
import type { Follow, Results, Run } from "./resolver.ts";

/** Stands before the operations of callers, though not those of hooks. It is how a test watches and disturbs them. */
export interface Interceptor {
  run(execution: OperationExecution, proceed: Run): Awaitable<EncodedResult>;
  follow(execution: OperationExecution, proceed: Follow): Results;
  /** What a field is to fail with, if anything. `occasion` is the same throughout one result. */
  failureOf(type: GraphQLObjectType, field: string, occasion: object): Error | undefined;
}
