import type { Budget } from "../../../base/limits.ts";
import type { Bindings } from "../../../plan/bindings.ts";
import type { Sql } from "../../../sql/sql.ts";
import type { Pipeline, Transaction } from "../../session.ts";
import { Contended } from "./errors.ts";
import type { Step } from "./exchange.ts";
import { expecting, refusing } from "./expecting.ts";
import { stepOf } from "./steps.ts";
import type { FeedTransaction } from "./transaction.ts";

/**
 * Work that starts before it has a transaction, and queues its statements. If it never needs an answer, it is
 * `complete` by then: its statements and the commit are one round trip, which can be shared and repeated.
 */
export class PipelinedWork implements FeedTransaction, Pipeline {
  readonly notices: string[] = [];
  readonly begun = performance.now();
  readonly pipeline = this;
  /** Resolves once the work has ended, or needs an answer. */
  readonly paused: Promise<void>;
  state: "running" | "waiting" | "complete" | "failed" = "running";
  readonly #queued: [Step, Budget | undefined][] = [];
  readonly #result: Promise<unknown>;
  #pause!: () => void;
  #opening: string | null | undefined;
  #transaction: FeedTransaction | undefined;
  #awaited: Promise<FeedTransaction> | undefined;
  #waiting: { resolve(transaction: FeedTransaction): void; reject(error: Error): void } | undefined;

  constructor(work: (transaction: Transaction) => Promise<unknown>) {
    this.paused = new Promise((resolve) => (this.#pause = resolve));
    this.#result = work(this);
    this.#result.then(
      () => this.#paused("complete"),
      () => this.#paused("failed"),
    );
  }

  /** How long the values of its queued statements are. */
  get size(): number {
    return this.#queued
      .flatMap(([{ values }]) => values)
      .reduce((sum, value) => sum + (value?.length ?? 0), 0);
  }

  /** Hands what is queued to a transaction, in which the work goes on if it has not ended. */
  async runIn(transaction: FeedTransaction): Promise<unknown> {
    if (this.#opening !== undefined) transaction.expectOpening(this.#opening);
    for (const [step, budget] of this.#queued) transaction.queue(step, budget);
    this.#waiting?.resolve((this.#transaction = transaction));
    const result = await this.#result;
    transaction.notices.push(...this.notices);
    return result;
  }

  /** Resolves once the work has ended, so that it can be started anew. */
  async abandon(): Promise<void> {
    this.#waiting?.reject(new Contended());
    await this.#result.catch(() => undefined);
  }

  send(statement: Sql, bindings: Bindings, refused?: string): () => unknown[][] {
    let result: unknown[][] | undefined;
    const answered = (_: unknown, rows: unknown[][]): unknown => (result = rows);
    const step = refused === undefined ? stepOf(statement, bindings) : refusing(statement, bindings, refused);
    this.queue({ ...step, answered }, bindings.budget);
    return () => result!;
  }

  expect(statement: Sql, bindings: Bindings, answer: string | null): void {
    this.queue(expecting(statement, bindings, answer), bindings.budget);
  }

  queue(step: Step, budget: Budget | undefined): void {
    step.owner = this;
    if (this.#transaction) this.#transaction.queue(step, budget);
    else this.#queued.push([step, budget]);
  }

  expectOpening(value: string | null): void {
    // Work that pauses, as to hash a password, may already have left out its events on the strength of the first value.
    if (this.#opening !== undefined && value !== this.#opening) throw new Error("A guess has proved wrong.");
    this.#opening = value;
    this.#transaction?.expectOpening(value);
  }

  async opening(): Promise<unknown> {
    return (await this.#begun()).opening();
  }

  async value(statement: Sql, bindings?: Bindings): Promise<unknown> {
    return (await this.#begun()).value(statement, bindings);
  }

  async rows(statement: Sql, bindings?: Bindings): Promise<unknown[][]> {
    return (await this.#begun()).rows(statement, bindings);
  }

  async run(statement: Sql, bindings?: Bindings): Promise<number> {
    return (await this.#begun()).run(statement, bindings);
  }

  async savepoint<T>(work: () => Promise<T>): Promise<T> {
    return (await this.#begun()).savepoint(work);
  }

  #begun(): Promise<FeedTransaction> {
    this.#paused("waiting");
    return (this.#awaited ??= new Promise((resolve, reject) => (this.#waiting = { resolve, reject })));
  }

  #paused(state: PipelinedWork["state"]): void {
    if (this.state === "running") this.state = state;
    this.#pause();
  }
}
