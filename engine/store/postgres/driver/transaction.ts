import type { Budget } from "../../../base/limits.ts";
import { NO_BINDINGS, type Bindings } from "../../../plan/bindings.ts";
import { identifier, sql, type Sql } from "../../../sql/sql.ts";
import type { Transaction } from "../../session.ts";
import type { PostgresConnection } from "./connection.ts";
import type { Step } from "./exchange.ts";
import { expecting } from "./expecting.ts";

const levels: { name: Sql; start: Sql; release: Sql }[] = [];

function level(depth: number): (typeof levels)[number] {
  const name = identifier(`part ${depth}`);
  return (levels[depth] ??= { name, start: sql`savepoint ${name}`, release: sql`release ${name}` });
}

/** What the feed adds to each transaction, in the round trips that begin and end it. */
export interface FeedSteps {
  readonly opening: Sql;
  opened(value: unknown): void;
  append(connection: PostgresConnection, notices: readonly string[]): void;
}

/** Every transaction that the writer gives out is one of these. */
export interface FeedTransaction extends Transaction {
  /** What the feed will record, just before the commit. */
  readonly notices: string[];
  /** The value of the feed's opening statement. */
  opening(): Promise<unknown>;
  /** Has the transaction fail unless that is the value, without waiting for it. */
  expectOpening(value: string | null): void;
  /** Takes a step of pipelined work. */
  queue(step: Step, budget: Budget | undefined): void;
  /** A time before its snapshot, by `performance.now()`. */
  readonly begun: number;
}

/** An open transaction. Its savepoints cost no round trip. */
export class PostgresTransaction implements FeedTransaction {
  readonly notices: string[] = [];
  readonly begun = performance.now();
  readonly #connection: PostgresConnection;
  readonly #feed: FeedSteps | undefined;
  #opening: unknown;
  #expected: string | null | undefined;
  #depth = 0;

  constructor(connection: PostgresConnection, feed: FeedSteps | undefined) {
    this.#connection = connection;
    this.#feed = feed;
    if (feed) connection.ask(feed.opening, (value) => feed.opened((this.#opening = value)));
  }

  async opening(): Promise<unknown> {
    if (this.#opening === undefined) await this.#connection.flush();
    return this.#opening;
  }

  expectOpening(value: string | null): void {
    if (value === this.#expected) return;
    this.#expected = value;
    this.#connection.deferStep({ ...expecting(this.#feed!.opening, NO_BINDINGS, value), owner: this });
  }

  queue(step: Step, budget: Budget | undefined): void {
    this.#connection.queue(step, budget);
  }

  value(statement: Sql, bindings?: Bindings): Promise<unknown> {
    return this.#connection.value(statement, bindings);
  }

  rows(statement: Sql, bindings?: Bindings): Promise<unknown[][]> {
    return this.#connection.rows(statement, bindings);
  }

  run(statement: Sql, bindings?: Bindings): Promise<number> {
    return this.#connection.run(statement, bindings);
  }

  async savepoint<T>(work: () => Promise<T>): Promise<T> {
    const connection = this.#connection;
    connection.assertUnspoiled();
    const { name, start, release } = levels[this.#depth] ?? level(this.#depth);
    const noticed = this.notices.length;
    connection.defer(start);
    this.#depth++;
    try {
      const result = await work();
      connection.assertUnspoiled();
      return result;
    } catch (error) {
      this.notices.length = noticed;
      connection.rollBack(name);
      throw error;
    } finally {
      this.#depth--;
      connection.defer(release);
    }
  }
}
