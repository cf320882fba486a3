import type { EncodedResult } from "../base/result.ts";
import { confirmClaims } from "../features/auth/confirm-claims.ts";
import { ResultStream } from "../features/live/result-stream.ts";
import { subscribeTo } from "../features/live/subscribe.ts";
import { prepare, requestFailed, run, type OperationRequest } from "../execute/execute.ts";
import type { OperationExecution } from "../execute/context/execution.ts";
import { recordOperation } from "./record-operation.ts";
import type { Site } from "./site.ts";

/**
 * Runs an operation of any kind for a transport that streams. It resolves once a subscription can miss nothing,
 * or once a query or a mutation has its result.
 */
export async function openStream(site: Site, request: OperationRequest): Promise<ResultStream> {
  const { runtime, metrics } = site;
  const started = performance.now();
  let execution: OperationExecution | undefined;
  let outcome;
  try {
    execution = prepare(runtime, request);
    if (execution.operation.kind === "subscription") {
      const stream = subscribeTo(execution, request);
      const { auth } = request;
      if (auth && runtime.hooks?.authenticate)
        stream.guard(() =>
          confirmClaims(runtime, auth).then(
            () => undefined,
            (error: unknown) => requestFailed(runtime, error),
          ),
        );
      metrics.subscriptions++;
      stream.onEnd(() => metrics.subscriptions--);
      await stream.ready;
      recordOperation(site, execution.operation, request.auth, started);
      return stream;
    }
    outcome = await run(execution);
  } catch (error) {
    outcome = requestFailed(runtime, error);
  }

  recordOperation(site, execution?.operation, request.auth, started, outcome);
  return streamOf(outcome);
}

/** A stream of one result. */
export function streamOf(outcome: EncodedResult): ResultStream {
  const stream = new ResultStream();
  stream.end(outcome);
  return stream;
}
