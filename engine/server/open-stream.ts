import type { EncodedResult } from "../base/result.ts";
import { confirmClaims } from "../features/auth/confirm-claims.ts";
import { ResultStream } from "../features/live/result-stream.ts";
import { subscribeTo } from "../features/live/subscribe.ts";
import { prepare, requestFailed, run, type OperationRequest } from "../execute/execute.ts";
import type { OperationExecution } from "../execute/context/execution.ts";
import { recordOperation } from "./record-operation.ts";
import type { Site } from "./site.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import type { Claims } from "../plan/caller.ts";
import { watchLogin } from "../features/auth/authenticate.ts";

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
      if (request.auth) keepConfirming(runtime, stream, request.auth);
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

  recordOperation(site, execution?.operation, request.auth, started, outcome, request);
  return streamOfOne(outcome);
}

/** Ends a subscription whose caller has lost access: before its next result, or for a login as soon as that is known. */
function keepConfirming(runtime: Runtime, stream: ResultStream, auth: Claims): void {
  const veto = (): Promise<EncodedResult | undefined> =>
    confirmClaims(runtime, auth).then(
      () => undefined,
      (error: unknown) => requestFailed(runtime, error),
    );
  const confirm = (): void => void veto().then((failure) => failure && stream.end(failure));
  const stopWatching = watchLogin(runtime, auth, confirm);
  if (stopWatching || runtime.hooks?.authenticate) stream.guard(veto);
  if (!stopWatching) return;
  stream.onEnd(stopWatching);
  // The login may have ended since the request was let in.
  confirm();
}

/** A stream of one result. */
export function streamOfOne(outcome: EncodedResult): ResultStream {
  const stream = new ResultStream();
  stream.end(outcome);
  return stream;
}
