import { print } from "graphql";
import { toBase64 } from "../base64.ts";
import type { OperationRequest } from "../operation/execute.ts";
import type { Runtime } from "../runtime.ts";

/** A request as text. Subscribers whose texts are equal share one execution, and any engine can run it. */
export function requestText(
  runtime: Runtime,
  { query, operationName, variables, auth }: OperationRequest,
): string {
  // Where no rule or hook can tell callers apart, they all get the same results.
  const anyone = !runtime.hooks && runtime.callerOf(auth).unrestricted;
  const request: OperationRequest = {
    query: typeof query === "string" ? query : print(query),
    operationName: operationName ?? undefined,
    variables: variables ?? {},
    auth: anyone ? undefined : auth,
  };
  return JSON.stringify(request, asTheApiSpellsIt);
}

export function requestFrom(text: string): OperationRequest {
  return JSON.parse(text) as OperationRequest;
}

/** The library takes values that JSON has no form for. */
function asTheApiSpellsIt(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (original instanceof Uint8Array) return toBase64(original);
  return typeof value === "bigint" ? String(value) : value;
}
