import { print } from "graphql";
import { hasMatchedFields } from "../../api/members.ts";
import type { OperationRequest } from "../../execute/execute.ts";
import type { Runtime } from "../../execute/context/runtime.ts";

/** A request as text. Subscribers whose texts are equal share one execution, and any engine can run it. */
export function requestText(
  runtime: Runtime,
  { query, operationName, variables, auth }: OperationRequest,
): string {
  // Where no rule, hook or `@matches` can tell callers apart, they all get the same results.
  const anyone = !runtime.hooks && !hasMatchedFields(runtime.model) && runtime.callerOf(auth).unrestricted;
  const request: OperationRequest = {
    query: typeof query === "string" ? query : print(query),
    operationName: operationName ?? undefined,
    variables: variables ?? {},
    auth: anyone ? undefined : auth,
  };
  // The library takes a bigint for a BigInt, which JSON has no form for.
  return JSON.stringify(request, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value));
}

export function requestFrom(text: string): OperationRequest {
  return JSON.parse(text) as OperationRequest;
}
