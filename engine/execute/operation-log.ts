import type { Auth } from "../plan/caller.ts";
import { andThen, type Awaitable } from "../base/awaitable.ts";
import type { Operation } from "./document/documents.ts";
import { execute, prepare, requestFailed, run, type OperationRequest } from "./execute.ts";
import type { Execution, OperationExecution } from "./context/execution.ts";
import type { EncodedResult } from "../base/result.ts";
import type { Runtime } from "./context/runtime.ts";

/**
 * With `--log`, writes the line of an operation that began at `started`. The document, the variables and the
 * errors' messages stay out of it, since any of them may hold a password.
 */
export function logOperation(
  runtime: Runtime,
  operation: Operation | undefined,
  auth: Auth,
  started: number,
  outcome?: EncodedResult,
): void {
  if (!runtime.options.log) return;
  runtime.log(
    JSON.stringify({
      time: new Date().toISOString(),
      kind: operation?.kind ?? "invalid",
      name: operation?.name ?? null,
      fields:
        operation?.node.selectionSet.selections.flatMap((node) =>
          node.kind === "Field" ? node.name.value : [],
        ) ?? [],
      sub: auth?.sub ?? null,
      act: auth?.act,
      ms: Number((performance.now() - started).toFixed(3)),
      errors: outcome?.errors?.map(({ extensions }) => extensions.code) ?? [],
    }),
  );
}

/** `execute` for a caller's own operation. One that a hook runs is a part of it, and gets no line. */
export function executeLogged(
  runtime: Runtime,
  request: OperationRequest,
  parent?: Execution,
): Awaitable<EncodedResult> {
  if (!runtime.options.log) return execute(runtime, request, parent);
  const started = performance.now();
  let execution: OperationExecution | undefined;
  function logged(outcome: EncodedResult): EncodedResult {
    logOperation(runtime, execution?.operation, request.auth, started, outcome);
    return outcome;
  }

  try {
    execution = prepare(runtime, request, parent);
  } catch (error) {
    return logged(requestFailed(runtime, error));
  }
  return andThen(run(execution), logged);
}
