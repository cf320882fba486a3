import { badInput, EngineError } from "../base/engine-error.ts";
import { LONGEST_TIMER_MS } from "../base/longest-timer.ts";
import { executeLogged } from "../execute/operation-log.ts";
import { begin, requestFailed } from "../execute/execute.ts";
import type { Execution } from "../execute/context/execution.ts";
import { resultOf, type EncodedResult, type Result } from "../base/result.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { transact } from "../execute/write/transact.ts";
import type { Transaction } from "./engine.ts";
import type { Execute } from "./operations.ts";
import { requestOf, type Call } from "./request-of.ts";

type Work<T> = (transaction: Transaction) => T | Promise<T>;

/** Runs `work` once, and commits its operations together unless it throws or one of them fails. */
export async function runTransaction<T>(runtime: Runtime, work: Work<T>): Promise<T> {
  if (typeof work !== "function")
    throw badInput("transaction takes a function: transaction(async (tx) => …).");
  const execution = begin(runtime, undefined);
  return transact(execution, () => new OpenTransaction(execution).run(work), { alone: true });
}

class OpenTransaction {
  readonly #execution: Execution;
  /** Operations that are started together run one after another. */
  #last: Promise<unknown> = Promise.resolve();
  #ended = false;
  #failure: EngineError | undefined;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;
  #giveUp: ((error: EngineError) => void) | undefined;

  constructor(execution: Execution) {
    this.#execution = execution;
  }

  async run<T>(work: Work<T>): Promise<T> {
    const stalled = new Promise<never>((_, reject) => (this.#giveUp = reject));
    const transaction = { execute: ((...call: Call) => this.#enqueue(call)) as Execute };
    let result: T;
    try {
      this.#watchIdleness();
      result = await Promise.race([work(transaction), stalled]);
    } finally {
      this.#ended = true;
      await this.#last;
      clearTimeout(this.#idleTimer);
    }
    if (this.#failure) throw this.#failure;
    return result;
  }

  async #enqueue(call: Call): Promise<Result> {
    if (this.#ended) {
      const error = badInput(
        "The transaction has ended. Use tx only inside its function, and await each call.",
      );
      return resultOf(requestFailed(this.#execution.runtime, error));
    }
    const result = this.#last.then(() => this.#execute(call));
    this.#last = result;
    return result;
  }

  async #execute(call: Call): Promise<Result> {
    clearTimeout(this.#idleTimer);
    const result = resultOf(await this.#outcome(call));
    const error = result.data ? undefined : result.errors?.[0];
    if (error) this.#failure ??= new EngineError(error.extensions.code, error.message, error.extensions);
    this.#watchIdleness();
    return result;
  }

  async #outcome(call: Call): Promise<EncodedResult> {
    const { runtime } = this.#execution;
    try {
      return await executeLogged(runtime, requestOf(runtime, ...call), this.#execution);
    } catch (error) {
      return requestFailed(runtime, error);
    }
  }

  /** Work that awaits the engine itself would wait for this very transaction, for good. */
  #watchIdleness(): void {
    const { timeout } = this.#execution.runtime.limits;
    const message = `The transaction was idle for ${timeout} ms (timeout), so it was undone. Inside it, call tx.execute: the engine's own members wait for it to end.`;
    this.#idleTimer = setTimeout(
      () => this.#giveUp!(new EngineError("LIMIT_EXCEEDED", message)),
      Math.min(timeout, LONGEST_TIMER_MS),
    );
  }
}
