import { resultOf, type Outcome } from "../base/result.ts";
import type { Subscription } from "./operations.ts";

/** A stream of outcomes as parsed results. It is no generator, whose `return` would wait for a pending `next`. */
export function subscriptionOn(outcomes: AsyncIterator<Outcome> | Iterator<Outcome>): Subscription {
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
