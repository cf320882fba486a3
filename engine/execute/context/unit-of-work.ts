import type { Column, End, StoredType } from "../../../schema/model.ts";
import { andThen, type Awaitable } from "../../base/awaitable.ts";
import type { Entries } from "../../base/is-object.ts";
import { giving, type Bindings } from "../../plan/bindings.ts";
import type { TypeHook } from "../../plan/hooks.ts";
import type { RowKey } from "../../api/keys.ts";
import type { Transaction } from "../../store/session.ts";
import { hasOperation, type Execution } from "./execution.ts";
import { Journal } from "./journal.ts";
import type { Output } from "../../plan/plan.ts";
import type { Planning } from "../../plan/planning.ts";
import { isAdopted, type Dialect } from "../../sql/dialect.ts";
import { selectOutput } from "../../sql/select.ts";
import type { Sql } from "../../sql/sql.ts";
import { Changes } from "./changes.ts";

/** Values to store, as the API spells them. */
export type Values = Map<Column, unknown>;

/** Makes a statement, when its plan is first needed. */
export type Make = (planning: Planning, dialect: Dialect) => Sql;

/** A reference that a row is given by the relation through which it is written. Null clears it. */
export interface ParentReference {
  readonly end: Extract<End, { kind: "holds" }>;
  readonly key: RowKey | null;
}

export interface RowWriteOptions {
  readonly parents?: readonly ParentReference[];
  /** For a write that follows from another which has been allowed, such as a cascade. */
  readonly unchecked?: boolean;
  /** Whether the row only loses a parent that is being deleted, which has been recorded as a change of its links. */
  readonly orphaned?: boolean;
  /** Whether the row may take a unique value from a row that the root field goes on to update. */
  readonly shifts?: boolean;
  /** How many relations deep the write is nested. */
  readonly depth?: number;
}

/** Writes hold writes: a row's relations create, update and delete other rows through this. */
export interface RowWrites {
  create(unit: UnitOfWork, type: StoredType, input: Entries, options?: RowWriteOptions): Promise<RowKey>;
  update(
    unit: UnitOfWork,
    type: StoredType,
    key: RowKey,
    input: Entries,
    options?: RowWriteOptions,
  ): Promise<void>;
  remove(
    unit: UnitOfWork,
    type: StoredType,
    keys: readonly RowKey[],
    options?: RowWriteOptions & { force?: boolean },
  ): Promise<void>;
}

/** Checks that wait for their moment. One with the same name as a waiting one is not added again. */
export class Checks {
  readonly #waiting = new Map<string, () => Promise<void>>();

  add(name: string, check: () => Promise<void>): void {
    if (!this.#waiting.has(name)) this.#waiting.set(name, check);
  }

  /** For work that must be done before any check looks at the rows. */
  addFirst(name: string, work: () => Promise<void>): void {
    const later = [...this.#waiting];
    this.#waiting.clear();
    for (const [each, check] of [[name, work] as const, ...later]) this.add(each, check);
  }

  get size(): number {
    return this.#waiting.size;
  }

  async run(only?: string): Promise<void> {
    for (const name of only === undefined ? this.#waiting.keys() : [only]) {
      const check = this.#waiting.get(name);
      this.#waiting.delete(name);
      await check?.();
    }
  }
}

/** The writes of one operation, within a transaction. */
export class UnitOfWork {
  readonly execution: Execution;
  readonly transaction: Transaction;
  readonly writes: RowWrites;
  /** The unit of the operation whose hook ran this one, or of the library's `transaction`. */
  readonly parent: UnitOfWork | undefined;
  readonly changes = new Changes();
  /** Kept wherever a rule may be judged: for this caller, or for one that a hook names. */
  readonly journal: Journal | undefined;
  /** Rules and constraints are judged after each root field, and references at the end of the operation. */
  readonly afterField = new Checks();
  readonly atEnd = new Checks();
  /** The connections that wait for a row to be created, under its identity. */
  readonly awaited = new Map<string, (() => Promise<void>)[]>();
  /** Set on an outermost unit: what its writer waits for, after the commit. */
  beforeAnswer: (() => Promise<void>) | undefined;
  #now: string | undefined;

  constructor(execution: Execution, transaction: Transaction, writes: RowWrites, parent?: UnitOfWork) {
    this.execution = execution;
    this.transaction = transaction;
    this.writes = writes;
    this.parent = parent;
    const { caller, runtime } = execution;
    const judged =
      !caller.unrestricted ||
      (runtime.hooks !== undefined && runtime.model.guarded && hasOperation(execution));
    this.journal = judged ? new Journal(parent?.journal) : undefined;
  }

  get now(): string {
    return (this.#now ??= new Date(this.execution.runtime.clock.now()).toISOString());
  }

  /** Whether the tables are another program's. */
  get isAdopted(): boolean {
    return isAdopted(this.execution.runtime.store.dialect);
  }

  /** Whether anything will read the list of changes, so that the far ends of changed links belong in it. */
  get observed(): boolean {
    const { observers, hooks } = this.execution.runtime;
    for (const { ignoresChanges } of observers) if (!ignoresChanges) return true;
    return hooks !== undefined;
  }

  /** The same, but false also where a pipelined unit can tell that its own list will not be read. */
  get makesEvents(): boolean {
    if (!this.transaction.pipeline) return this.observed;
    const { observers } = this.execution.runtime;
    return [...observers].some((observer) => !observer.ignoresChanges && !observer.ignoresChangesOf?.(this));
  }

  /** Whether a write to the table should take images of its rows. In adopted tables they would not tell all. */
  isFollowed(table: string): boolean {
    const { observers } = this.execution.runtime;
    if (observers.size === 0 || this.isAdopted || !this.changes.isDescribed(table)) return false;
    for (const observer of observers) if (observer.follows?.(this, table)) return true;
    return false;
  }

  hasHook(type: StoredType, hook: TypeHook): boolean {
    return this.execution.runtime.hooks?.has(type.name, hook) ?? false;
  }

  async runHook(type: StoredType, hook: TypeHook, argument: unknown, previous?: unknown): Promise<unknown> {
    const { runtime, scope } = this.execution;
    if (this.transaction.pipeline)
      throw new Error("A hook must not run on a guess, so the write runs again.");
    return (await runtime.hooks!.run(type.name, hook, argument, scope, previous))[0];
  }

  /** Runs a statement that is planned once for each `name`. */
  statement<Method extends "value" | "rows" | "run">(
    method: Method,
    name: string,
    make: Make,
    values: readonly unknown[],
  ): ReturnType<Transaction[Method]> {
    return this.#use(name, make, values, (plan, bindings): unknown =>
      this.transaction[method](plan, bindings),
    ) as ReturnType<Transaction[Method]>;
  }

  /** A statement's first value. A pipeline goes on with the `likely` one, and has the database check it. */
  value(name: string, make: Make, values: readonly unknown[], likely?: string | null): Awaitable<unknown> {
    const { pipeline } = this.transaction;
    if (!pipeline || likely === undefined) return this.statement("value", name, make, values);
    return this.#use(name, make, values, (plan, bindings) => {
      pipeline.expect(plan, bindings, likely);
      return likely;
    });
  }

  /** Gives a function that has a statement's rows, once a later one has been answered or the unit is committed. */
  rowsLater(name: string, make: Make, values: readonly unknown[]): Awaitable<() => unknown[][]> {
    const { pipeline } = this.transaction;
    if (pipeline) return this.#use(name, make, values, (plan, bindings) => pipeline.send(plan, bindings));
    return andThen(this.statement("rows", name, make, values), (rows) => () => rows);
  }

  /** The same, in a pipeline only, for a statement whose one value is a text. It fails if that is `refused`. */
  textLater(name: string, make: Make, values: readonly unknown[], refused?: string): Awaitable<() => string> {
    return this.#use(name, make, values, (plan, bindings) => {
      const rows = this.transaction.pipeline!.send(plan, bindings, refused);
      return () => rows()[0]![0] as string;
    });
  }

  /** Gives the number of rows that a statement changed. A pipeline does not wait for that, and says 1. */
  change(name: string, make: Make, values: readonly unknown[]): Awaitable<number> {
    if (!this.transaction.pipeline) return this.statement("run", name, make, values);
    return andThen(this.rowsLater(name, make, values), () => 1);
  }

  /** Reads an output, which is planned once for each `name`. `likely` is as for `value`. */
  read<Value>(
    name: string,
    plan: (planning: Planning) => Output,
    values: readonly unknown[],
    likely?: Value,
  ): Awaitable<Value> {
    const text = this.value(
      name,
      (planning, dialect) => selectOutput(dialect, plan(planning)),
      values,
      this.transaction.pipeline && JSON.stringify(likely),
    );
    return andThen(text, (json) => JSON.parse(json as string) as Value);
  }

  #use<T>(
    name: string,
    make: Make,
    values: readonly unknown[],
    use: (plan: Sql, bindings: Bindings) => Awaitable<T>,
  ): Awaitable<T> {
    const { runtime, bindings, caller, scope } = this.execution;
    bindings.budget?.foresee(0);
    const request = { caller, scope, bindings: giving(bindings, values) };
    const planned = runtime.plans.obtain(request, name, (planning) => make(planning, runtime.store.dialect));
    return andThen(planned, ({ plan }) => use(plan, request.bindings));
  }
}

/** The unit whose commit is the real one, around any that hooks have begun inside it. */
export function outermostOf(unit: UnitOfWork): UnitOfWork {
  return unit.parent ? outermostOf(unit.parent) : unit;
}
