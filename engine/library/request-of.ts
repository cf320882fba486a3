import type { DocumentNode } from "graphql";
import type { Model } from "../../schema/model.ts";
import type { Compiled } from "../execute/context/runtime.ts";
import { badInput } from "../base/engine-error.ts";
import { isObject } from "../base/is-object.ts";
import type { OperationRequest } from "../execute/execute.ts";
import { checkExecuteOptions } from "./check-options.ts";
import type { ExecuteOptions } from "./operations.ts";

/** What `execute` and `subscribe` are called with, as JavaScript may call them. */
export type Call = [operation: unknown, variables?: unknown, options?: ExecuteOptions];

const warned = new WeakSet<Model>();

/** Throws if an argument is not what it should be. */
export function requestOf(
  { model, log }: Compiled,
  ...[operation, variables, options]: Call
): OperationRequest {
  if (variables !== undefined && variables !== null && !isObject(variables))
    throw badInput("The variables must be an object.");
  if (options !== undefined) checkExecuteOptions(options);
  if (model.guarded && options && "auth" in options && options.auth === undefined && !warned.has(model)) {
    warned.add(model);
    log(
      "warning: `auth: undefined` passes every rule. Use engine.as(claims), for which undefined is anonymous, or leave `auth` out for full access.",
    );
  }
  return { query: queryOf(operation), variables, auth: options?.auth, operationName: options?.operationName };
}

function queryOf(operation: unknown): string | DocumentNode {
  if (typeof operation === "string") return operation;
  // GraphQL Code Generator's TypedDocumentString.
  if (operation instanceof String) return operation.toString();
  if (isObject(operation) && operation.kind === "Document") return operation as unknown as DocumentNode;
  throw badInput("The operation must be text or a parsed document: execute(operation, variables, options).");
}
