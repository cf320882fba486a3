import { EngineError } from "../../base/engine-error.ts";
import { limitExceeded } from "../../base/limits.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { prepare } from "../../execute/execute.ts";
import type { Interest } from "../../store/feed.ts";
import { requestFrom } from "./request-text.ts";

/** What a subscription's events may take without being slow. */
const ORDINARY_MS = 5;
const ORDINARY_MS_PER_ROW = 1;
/** What one caller's slow subscriptions may take beyond that, all together. */
const EXCESS_MS = 1000;

interface Left {
  time: number;
  excess: number;
  bytes: number;
}

/**
 * Shares out the time and memory that one commit spends on events, since every other write waits for it. A caller's
 * subscriptions together have one `timeout`, and its slow ones a second, so that these are the ones that end.
 */
export class CommitShares {
  readonly #left = new Map<string, Left>();

  /** Does one subscription's work on so many rows. `work` is given its operation, with the deadline that is left. */
  async spend(
    runtime: Runtime,
    { request, callerId }: Interest,
    rows: number,
    work: (subscriber: OperationExecution) => Promise<void>,
  ): Promise<void> {
    if (callerId === undefined) return work(prepare(runtime, requestFrom(request!)));
    const { limits } = runtime;
    const left = this.#left.get(callerId) ?? {
      time: limits.timeout,
      excess: EXCESS_MS,
      bytes: limits.subscriptionMemory,
    };
    this.#left.set(callerId, left);
    if (left.time <= 0) throw pastShare();
    if (left.bytes < 0) throw limitExceeded(limits, "subscriptionMemory");

    const started = Date.now();
    const subscriber = prepare(runtime, requestFrom(request!));
    const budget = subscriber.bindings.budget!;
    const ordinary = ORDINARY_MS + rows * ORDINARY_MS_PER_ROW;
    budget.deadline = started + Math.min(left.time, ordinary + Math.max(left.excess, 0));
    try {
      await work(subscriber);
      left.bytes -= budget.spent;
    } catch (error) {
      throw Date.now() >= budget.deadline ? pastShare() : error;
    } finally {
      const taken = Date.now() - started;
      left.time -= taken;
      left.excess -= Math.max(taken - ordinary, 0);
    }
  }
}

function pastShare(): EngineError {
  return new EngineError(
    "LIMIT_EXCEEDED",
    "This caller's subscriptions took more than their share of a commit's time, which is at most --timeout. Select less, or open fewer.",
  );
}
