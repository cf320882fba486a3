import { EngineError } from "../../base/engine-error.ts";
import { atTime } from "../../base/at-time.ts";
import { logOperation } from "../../execute/operation-log.ts";
import { prepare, requestFailed, run, type OperationRequest } from "../../execute/execute.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { EncodedResult } from "../../base/result.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { countTowardsShare } from "./caller-share.ts";
import { subscribedTopic } from "./event-plan.ts";
import { hubOf } from "./hub.ts";
import { patcher } from "./json-patch.ts";
import { requestText } from "./request-text.ts";
import { ResultStream } from "./result-stream.ts";
import { streamOf } from "./stream-of.ts";

/**
 * Starts a subscription, which follows this engine's commits from this very call. A query or a mutation gives
 * its one result. It never throws: a failure is the last outcome. `return()` frees all that it holds.
 */
export function subscribe(runtime: Runtime, request: OperationRequest): ResultStream {
  const single = new ResultStream();
  const started = performance.now();
  let execution: OperationExecution | undefined;
  function finish(outcome: EncodedResult): void {
    logOperation(runtime, execution?.operation, request.auth, started, outcome);
    single.end(outcome);
  }

  try {
    execution = prepare(runtime, request);
    if (execution.operation.kind === "subscription") {
      const stream = subscribeTo(execution, request);
      logOperation(runtime, execution.operation, request.auth, started);
      return stream;
    }
    void Promise.resolve(run(execution)).then(finish);
  } catch (error) {
    finish(requestFailed(runtime, error));
  }
  return single;
}

/** Starts a subscription that has been prepared from the request. What it throws is for `requestFailed`. */
export function subscribeTo(execution: OperationExecution, request: OperationRequest): ResultStream {
  const { interceptor, resolver } = execution.runtime;
  const proceed = resolver?.follow ?? follow;
  const stream = streamOf(interceptor ? interceptor.follow(execution, proceed) : proceed(execution));

  if (request.extensions?.patch === true && isLive(execution)) stream.encode = patcher();

  const expiry = request.auth?.exp;
  if (typeof expiry === "number") endAt(stream, expiry * 1000);
  return stream;
}

function isLive(execution: OperationExecution): boolean {
  return execution.runtime.resolver?.isLive(execution) ?? !subscribedTopic(execution);
}

function follow(execution: OperationExecution): ResultStream {
  const hub = hubOf(execution.runtime);
  const topic = subscribedTopic(execution);
  const text = requestText(execution.runtime, execution.request);
  const stream = new ResultStream();
  stream.callerId = execution.request.callerId;
  countTowardsShare(execution.runtime.limits, stream, text);
  if (stream.ended) return stream;
  if (topic) hub.events.add(stream, execution, topic, text);
  else hub.liveQueries.add(stream, text);
  return stream;
}

function endAt(stream: ResultStream, time: number): void {
  const expired = (): void =>
    stream.fail(new EngineError("UNAUTHENTICATED", "The token has expired. Subscribe with a new one."));
  stream.onEnd(atTime(time, expired));
}
