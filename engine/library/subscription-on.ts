import { resultOf, type EncodedResult } from "../base/result.ts";
import type { Subscription } from "./operations.ts";

/** A stream of outcomes as parsed results. It is no generator, whose `return` would wait for a pending `next`. */
export function subscriptionOn(
  outcomes: AsyncIterator<EncodedResult> | Iterator<EncodedResult>,
): Subscription {
  const subscription: Subscription = {
    [Symbol.asyncIterator]: () => subscription,
    async next() {
      const { done, value } = await outcomes.next();
      return done ? { done, value: undefined } : { done: false, value: resultOf(value) };
    },
    async return() {
      await outcomes.return?.();
      return { done: true, value: undefined };
    },
  };
  return subscription;
}
