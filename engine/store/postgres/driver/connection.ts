import type { Socket } from "node:net";
import type { Client } from "pg";
import { NO_BINDINGS, type Bindings } from "../../../plan/bindings.ts";
import type { Budget } from "../../../base/limits.ts";
import { LONGEST_TIMER_MS } from "../../../base/longest-timer.ts";
import type { Session } from "../../session.ts";
import { BYTES_MADE } from "../dialect/checkpoint.ts";
import { literal, sql, type Sql } from "../../../sql/sql.ts";
import {
  Contended,
  Disconnected,
  isServersRefusal,
  refusalOf,
  translatePostgresError,
  type Naming,
  type Refusal,
} from "./errors.ts";
import { Exchange, type Reply, type Settle, type Step } from "./exchange.ts";
import { PreparedStatements } from "./prepared-statements.ts";
import { setting, type Settings } from "./settings.ts";
import { GRACE_MS, patienceFor, stepOf, timeoutFor } from "./steps.ts";

/** How long a server may be silent over a statement with no deadline. It outlasts a wait for a lock. */
const PATIENCE_MS = 30_000;
/** The server ends a transaction that stays silent, so one whose work is only slow says that it lives. */
const HEARTBEAT_MS = 5000;

const COMMIT: Step = { text: "commit", values: [] };
const ROLLBACK = sql`rollback`;
const ZERO_BYTES: Step = { text: `set local ${BYTES_MADE} = 0`, values: [] };
const SET_TIMEOUT = "select set_config('statement_timeout', $1, $2)";

export interface Call {
  readonly statement: Sql;
  readonly bindings: Bindings | undefined;
}

/** A session on one connection. Statements whose results nobody needs travel with the next one. */
export class PostgresConnection implements Session {
  readonly client: Client;
  readonly #naming: Naming;
  #statements: PreparedStatements | undefined;
  /** Behind a pooler each transaction may get another session, so this is sent with each. */
  #settings: Step | undefined;
  #heartbeat: NodeJS.Timeout | undefined;
  #exchanges = 0;
  /** Whether what has been deferred starts inside a transaction, or begins one. */
  #covered = false;
  #deferred: Step[] = [];
  /** How long the deferred steps may take, for their own deadlines and for locks. */
  #allowance = { steps: 0, locks: 0 };
  /** The session's `statement_timeout`, where it is known. A rollback may take it back. */
  #timeout: number | undefined = 0;
  #inTransaction = false;
  /** The error that has spoiled the open transaction, until that is rolled back far enough. */
  #failure: Error | undefined;
  /** Set once the connection is of no more use. */
  lost = false;
  /** Set once PostgreSQL has asked for the open transaction to be run again. */
  contended = false;
  /** Set where an exchange failed only after its commit had gone through. */
  committed = false;
  /** Set where it was lost in an exchange with a commit, which the server surely did not reach. */
  shortOfCommit = false;
  /** The owner of the pipelined step that has failed. No savepoint can mend the transaction then. */
  culprit: object | undefined;
  refusal: Refusal | undefined;
  /** When the server last answered. */
  answeredAt = 0;

  constructor(client: Client, naming: Naming) {
    this.client = client;
    this.#naming = naming;
    client.on("error", () => (this.lost = true));
  }

  /** Whether a pooler stands between. Nothing is then left in the server's session, not even a prepared statement. */
  get pooled(): boolean {
    return this.#settings !== undefined;
  }

  /** A pooler gives itself away by greeting with a process id of its own making. */
  async setUp(settings: Settings, knownAsPooler: boolean): Promise<void> {
    const { processID } = this.client as Client & { processID: number | null };
    const pooled = knownAsPooler ? sql`true` : sql`pg_backend_pid() <> ${literal(String(processID ?? 0))}`;
    this.defer(sql`select ${pooled}, ${setting(settings, pooled)}`);
    if (await this.flush()) this.#settings = stepOf(sql`select ${setting(settings)}`, NO_BINDINGS);
    else this.#statements = new PreparedStatements();
  }

  async value(statement: Sql, bindings?: Bindings): Promise<unknown> {
    return (await this.#sendOne(statement, bindings)).rows[0]?.[0];
  }

  async rows(statement: Sql, bindings?: Bindings): Promise<unknown[][]> {
    return (await this.#sendOne(statement, bindings)).rows;
  }

  async run(statement: Sql, bindings?: Bindings): Promise<number> {
    return (await this.#sendOne(statement, bindings)).count;
  }

  defer(statement: Sql, bindings = NO_BINDINGS): void {
    this.#deferred.push(stepOf(statement, bindings));
  }

  /** Defers a statement whose value is wanted once it has run. */
  ask(statement: Sql, answered: (value: unknown) => void): void {
    this.deferStep({ ...stepOf(statement, NO_BINDINGS), answered });
  }

  deferStep(step: Step): void {
    this.#deferred.push(step);
  }

  /** Defers a step of an operation, which has that one's time. */
  queue(step: Step, budget: Budget | undefined): void {
    this.#limit([step], budget);
    this.#deferred.push(step);
    this.#allowance.steps = Math.max(this.#allowance.steps, budget ? patienceFor(budget) : 0);
  }

  /** Gives the next exchange this much longer, for the locks that it waits for. */
  allow(milliseconds: number): void {
    this.#allowance.locks = milliseconds;
  }

  begin(statement: Sql): void {
    this.#covered ||= this.#deferred.length === 0;
    this.defer(statement);
    if (this.#settings) this.#deferred.push(this.#settings);
    if (this.#settings) this.#timeout = 0;
    this.#heartbeat ??= setInterval(() => this.#beat(), HEARTBEAT_MS).unref();
    this.refusal = this.culprit = undefined;
    this.#inTransaction = true;
    this.contended = this.committed = this.shortOfCommit = false;
  }

  /** Whether the open transaction can only be rolled back as a whole. */
  get spoiled(): boolean {
    return this.lost || this.contended || this.culprit !== undefined;
  }

  /** PostgreSQL would answer the commit of a spoiled transaction with a rollback, and no error. */
  commit(): void {
    this.assertUnspoiled();
    this.#deferred.push(COMMIT);
    this.#inTransaction = false;
  }

  rollBack(savepoint?: Sql): void {
    if (savepoint && this.spoiled) return;
    if (!savepoint) this.#deferred = [];
    this.defer(savepoint ? sql`rollback to ${savepoint}` : ROLLBACK);
    this.#inTransaction = savepoint !== undefined;
    this.#failure = this.#timeout = undefined;
    this.#covered = true;
  }

  /** Sends what has been deferred, and gives the first value of the last statement. */
  async flush(patience = PATIENCE_MS): Promise<unknown> {
    return (await this.#exchange([], undefined, patience)).at(-1)?.rows[0]?.[0];
  }

  /** Keeps what little time an operation had left from cutting short the statements that follow it. */
  liftTimeout(): void {
    if (this.#timeout === undefined || this.#timeout < GRACE_MS) this.#setTimeout(0);
  }

  clearTimeout(): void {
    this.#setTimeout(0);
  }

  assertUnspoiled(): void {
    if (this.#failure) throw this.#failure;
  }

  /** Lets the process end while this connection is open, as it may with a file. */
  idle(): void {
    (this.client.connection.stream as Socket).unref();
  }

  busy(): this {
    (this.client.connection.stream as Socket).ref();
    return this;
  }

  end(): Promise<void> {
    this.lost = true;
    clearInterval(this.#heartbeat);
    return this.busy().client.end();
  }

  async explain(statement: Sql, bindings?: Bindings): Promise<string[]> {
    return (await this.rows(sql`explain ${statement}`, bindings)).map(([line]) => String(line));
  }

  /** Runs several statements in one round trip, until the earliest of their deadlines. */
  async together(calls: readonly Call[]): Promise<Reply[]> {
    const budgets = calls.flatMap(({ bindings }) => bindings?.budget ?? []);
    const steps = calls.map(({ statement, bindings = NO_BINDINGS }) => stepOf(statement, bindings));
    const replies = await this.#send(steps, budgets.sort((a, b) => a.deadline - b.deadline)[0]);
    return replies.slice(-steps.length);
  }

  async #sendOne(statement: Sql, bindings = NO_BINDINGS): Promise<Reply> {
    return (await this.#send([stepOf(statement, bindings)], bindings.budget)).at(-1)!;
  }

  #send(steps: readonly Step[], budget: Budget | undefined): Promise<readonly Reply[]> {
    this.#limit(steps, budget);
    return this.#exchange(steps, budget, budget ? patienceFor(budget) : Infinity);
  }

  #limit(steps: readonly Step[], budget: Budget | undefined): void {
    this.assertUnspoiled();
    this.#setTimeout(timeoutFor(budget));
    if (this.#inTransaction && steps.some(({ text }) => text.includes(BYTES_MADE)))
      this.#deferred.push(ZERO_BYTES);
  }

  #setTimeout(timeout: number): void {
    if (timeout !== this.#timeout)
      this.#deferred.push({ text: SET_TIMEOUT, values: [String(timeout), String(this.pooled)] });
    this.#timeout = timeout;
  }

  #beat(): void {
    if (this.#inTransaction && this.#exchanges === 0 && !this.lost)
      this.client.query(new Exchange([], undefined, () => undefined));
  }

  #exchange(own: readonly Step[], budget: Budget | undefined, patience: number): Promise<readonly Reply[]> {
    const deferred = this.#deferred.splice(0);
    const wait = Math.max(patience, this.#allowance.steps) + this.#allowance.locks;
    this.#allowance = { steps: 0, locks: 0 };
    if (this.lost) return Promise.reject(new Disconnected());
    if (this.#settings && !this.#covered) deferred.unshift(this.#settings);
    if (this.#settings && !this.#inTransaction) this.#timeout = 0;
    this.#covered = this.#inTransaction;
    this.#exchanges++;

    return new Promise((resolve, reject) => {
      let settled = false;
      // If this process was the slow one, the answer is waiting to be read, and gets a turn first.
      const giveUp = (): unknown => settled || this.client.connection.stream.destroy();
      const watchdog = wait <= LONGEST_TIMER_MS ? setTimeout(() => setImmediate(giveUp), wait) : undefined;
      const settle: Settle = (error, replies) => {
        settled = true;
        this.#exchanges--;
        clearTimeout(watchdog);
        this.answeredAt = Date.now();
        if (!error) return resolve(replies);
        this.#noteFailure(error, deferred, replies.length, own.length > 0);
        reject(this.#failed(translatePostgresError(error, this.#naming, budget)));
      };
      this.client.query(new Exchange([...deferred, ...own], this.#statements, settle));
    });
  }

  /** `done` is the number of steps that ran to their end. */
  #noteFailure(error: Error, deferred: readonly Step[], done: number, hasOwnSteps: boolean): void {
    const commit = this.#inTransaction ? -1 : deferred.lastIndexOf(COMMIT);
    if (this.refusal !== "locked") this.refusal = refusalOf(error);
    this.committed = commit !== -1 && done > commit;
    this.shortOfCommit = done < commit && isServersRefusal(error);
    this.culprit ??= deferred[done]?.owner;
    // With a savepoint not made or not released, there is no telling how far a rollback to it would go.
    this.contended ||= hasOwnSteps && this.#inTransaction && done < deferred.length && !this.culprit;
  }

  #failed(error: Error): Error {
    this.#timeout = undefined;
    this.lost ||= error instanceof Disconnected;
    this.contended ||= error instanceof Contended;
    return this.#inTransaction ? (this.#failure ??= error) : error;
  }
}
