import { giving } from "../../plan/bindings.ts";
import type { EngineError } from "../../base/engine-error.ts";
import { requestFailed } from "../../execute/execute.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import { encodeResult, resultOf, type EncodedResult } from "../../base/result.ts";
import { eventPlan } from "./event-plan.ts";
import type { Delivery } from "../../store/feed.ts";
import type { Declared, Interests } from "./interests.ts";
import type { ResultStream } from "./result-stream.ts";

/** The subscribers who made the same request. */
interface Audience {
  readonly interest: Declared;
  readonly streams: Set<ResultStream>;
  readonly ready: Promise<void>;
}

/** An engine's subscriptions to `created…`, `updated…` and `deleted…`. */
export class EventStreams {
  readonly #interests: Interests;
  readonly #byRequest = new Map<string, Audience>();
  readonly #byInterest = new Map<string, Audience>();

  constructor(interests: Interests) {
    this.#interests = interests;
  }

  add(stream: ResultStream, execution: OperationExecution, topic: string, request: string): void {
    const { interest, streams, ready } =
      this.#byRequest.get(request) ?? this.#open(execution, topic, request);
    streams.add(stream);
    stream.ready = ready;
    stream.onEnd(() => {
      streams.delete(stream);
      if (streams.size > 0) return;
      this.#byRequest.delete(request);
      this.#byInterest.delete(interest.id);
      interest.withdraw();
    });
  }

  deliver({ interest, bodies, failure }: Delivery): void {
    const streams = this.#byInterest.get(interest)?.streams;
    if (!streams) return;
    const events = bodies.map((body): EncodedResult => ({ body }));
    for (const stream of streams) {
      stream.append(events);
      if (failure) stream.end(encodeResult(resultOf({ body: failure })));
    }
  }

  endAll(error?: EngineError): void {
    for (const { streams } of this.#byRequest.values()) {
      for (const stream of streams) {
        if (error) stream.fail(error);
        else stream.end();
      }
    }
  }

  #open(execution: OperationExecution, topic: string, request: string): Audience {
    const interest = this.#interests.declare({
      topic,
      request,
      callerId: execution.bindings.budget?.callerId,
    });
    const streams = new Set<ResultStream>();
    const ready = Promise.all([interest.shared, rehearse(execution)]).then(
      () => {},
      (error: unknown) => {
        for (const stream of streams) stream.end(requestFailed(execution.runtime, error));
      },
    );
    const audience = { interest, streams, ready };
    this.#byRequest.set(request, audience);
    this.#byInterest.set(interest.id, audience);
    return audience;
  }
}

/** Runs the plan on no rows, so that a bad filter or a missing rule is reported now, not at the first event. */
async function rehearse(execution: OperationExecution): Promise<void> {
  const { plan } = await eventPlan(execution);
  await execution.runtime.store.value(plan.statement, giving(execution.bindings, [[]]));
}
