import type { Bindings } from "../../../plan/bindings.ts";
import { EngineError } from "../../../base/engine-error.ts";
import type { Sql } from "../../../sql/sql.ts";
import type { Call, PostgresConnection } from "./connection.ts";
import type { Reply } from "./exchange.ts";
import type { FeedTransaction } from "./transaction.ts";

interface Waiting extends Call {
  readonly resolve: (reply: Reply) => void;
  readonly reject: (error: unknown) => void;
}

/** A transaction that several pieces of work use at once. Their statements travel together. */
export class Lockstep implements FeedTransaction {
  readonly notices: string[];
  readonly begun: number;
  readonly opening: () => Promise<unknown>;
  readonly expectOpening: FeedTransaction["expectOpening"];
  readonly queue: FeedTransaction["queue"];
  /** Set once some work has asked for a savepoint, which would undo the others' statements too. */
  refused = false;
  readonly #connection: PostgresConnection;
  readonly #waiting: Waiting[] = [];

  constructor(connection: PostgresConnection, transaction: FeedTransaction) {
    this.#connection = connection;
    this.notices = transaction.notices;
    this.begun = transaction.begun;
    this.opening = () => transaction.opening();
    this.expectOpening = (value) => transaction.expectOpening(value);
    this.queue = (step, budget) => transaction.queue(step, budget);
  }

  async value(statement: Sql, bindings?: Bindings): Promise<unknown> {
    return (await this.#call(statement, bindings)).rows[0]?.[0];
  }

  async rows(statement: Sql, bindings?: Bindings): Promise<unknown[][]> {
    return (await this.#call(statement, bindings)).rows;
  }

  async run(statement: Sql, bindings?: Bindings): Promise<number> {
    return (await this.#call(statement, bindings)).count;
  }

  savepoint<T>(): Promise<T> {
    this.refused = true;
    return Promise.reject(new EngineError("UNAVAILABLE", "This work has to be run by itself."));
  }

  #call(statement: Sql, bindings: Bindings | undefined): Promise<Reply> {
    return new Promise((resolve, reject) => {
      // A tick comes once every piece of work has gone as far as it can.
      if (this.#waiting.push({ statement, bindings, resolve, reject }) === 1)
        process.nextTick(() => this.#send());
    });
  }

  #send(): void {
    const calls = this.#waiting.splice(0);
    this.#connection.together(calls).then(
      (replies) => calls.forEach(({ resolve }, index) => resolve(replies[index]!)),
      (error: unknown) => calls.forEach(({ reject }) => reject(error)),
    );
  }
}
