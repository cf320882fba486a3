import type { GraphQLSchema } from "graphql";
import { badInput } from "../base/engine-error.ts";
import type { EngineOptions } from "../base/options.ts";
import type { OperationExecution } from "../execute/context/execution.ts";
import type { Resolver } from "../execute/context/resolver.ts";
import { runtimeOf, type Runtime } from "../execute/context/runtime.ts";
import { Documents } from "../execute/document/documents.ts";
import { chanceFrom } from "../features/seed/chance.ts";
import { closeRuntime } from "../open-runtime.ts";
import type { Auth } from "../plan/caller.ts";
import { executeOn } from "./execute-on.ts";
import { follow, isLive, type Subscriber } from "./follow.ts";
import { MockHooks } from "./mock-hooks.ts";
import { Filler } from "./rows/filler.ts";
import { loadRows } from "./rows/load.ts";
import { Rows } from "./rows/rows.ts";
import type { Tables } from "./rows/tables.ts";
import { World } from "./rows/world.ts";
import { openTableStore, readTables, saveTables } from "./table-store.ts";

/** What a mock shares with its forks. */
interface Shared {
  readonly world: World;
  readonly hooks: MockHooks | undefined;
  readonly documents: Documents;
}

/** Stands in for an API. One write runs at a time, on a copy of the tables that takes their place when it ends. */
export class Mock {
  /** What the server and the library run operations on. */
  readonly runtime: Runtime;
  readonly #shared: Shared;
  readonly #store: Runtime;
  /** Whether each write is saved. In memory, that waits for a snapshot. */
  readonly #isDurable: boolean;
  readonly #subscribers = new Set<Subscriber>();
  #tables: Tables;
  #saved: Tables;
  #lastWrite: Promise<unknown> = Promise.resolve();

  /** `data` is loaded if the database is empty. */
  static async open(schema: GraphQLSchema, options: EngineOptions, data?: unknown): Promise<Mock> {
    const store = await openTableStore(options);
    try {
      const hooks = options.hooks ? await MockHooks.open(schema, options, store) : undefined;
      const { randomSeed = 1, db = ":memory:" } = options;
      const world = new World(
        schema,
        new Filler(await chanceFrom([1]), randomSeed, (name) => hooks?.mock(name)),
        randomSeed,
      );
      const tables = await readTables(store);
      const shared = { world, hooks, documents: new Documents(schema, store.limits) };
      const mock = new Mock(shared, store, tables, tables, typeof db === "string" && db !== ":memory:");
      if (data !== undefined && tables.all.size === 0) await mock.load(data);
      return mock;
    } catch (error) {
      await closeRuntime(store);
      throw error;
    }
  }

  private constructor(shared: Shared, store: Runtime, tables: Tables, saved: Tables, isDurable: boolean) {
    this.#shared = shared;
    this.#store = store;
    this.#tables = tables;
    this.#saved = saved;
    this.#isDurable = isDurable;
    const run: Resolver["run"] = (execution) => {
      const on = (rows: Rows) => executeOn(rows, execution, shared.hooks);
      return execution.operation.kind === "mutation"
        ? this.write(on, execution.request.auth)
        : on(this.#rows(execution.request.auth));
    };
    const resolver: Resolver = {
      schema: shared.world.schema,
      run,
      follow: (execution) => this.#follow(execution),
      isLive: (execution) => isLive(shared.world.schema, execution),
    };
    this.runtime = { ...store, documents: shared.documents, resolver };
  }

  get hooks(): MockHooks | undefined {
    return this.#shared.hooks;
  }

  /** Commits what `work` does to the rows, unless it throws. */
  write<T>(work: (rows: Rows) => T | Promise<T>, auth?: Auth): Promise<T> {
    return this.#inTurn(async () => {
      const rows = this.#rows(auth, this.#tables.copy());
      const result = await work(rows);
      if (this.#isDurable) await this.#save(rows.tables);
      this.#tables = rows.tables;
      for (const subscriber of this.#subscribers) subscriber.hear(rows.changes);
      return result;
    });
  }

  /** A runtime whose operations are all a part of one write. */
  runtimeWithin({ world, tables, clock, changes }: Rows): Runtime {
    const run: Resolver["run"] = (execution) =>
      executeOn(
        new Rows(world, tables, clock, execution.request.auth, changes),
        execution,
        this.#shared.hooks,
      );
    return { ...this.runtime, resolver: { ...this.runtime.resolver!, run } };
  }

  load(data: unknown): Promise<void> {
    return this.write((rows) => loadRows(rows, data));
  }

  /** Gives each type so many more rows, with nothing but their keys. */
  seed(count: number): Promise<void> {
    if (count > 10_000) throw badInput("A mock seeds at most 10000 rows of each type. Use a lower count.");
    return this.write((rows) => rows.seed(count));
  }

  fork(): Promise<Mock> {
    return this.#inTurn(async () => {
      const store = runtimeOf(this.#store, await this.#store.store.fork(), this.#store.clock.fork());
      return new Mock(this.#shared, store, this.#tables, this.#saved, false);
    });
  }

  snapshot(): Promise<Uint8Array> {
    return this.#inTurn(async () => {
      await this.#save(this.#tables);
      return this.#store.store.snapshot();
    });
  }

  /** Ends the subscriptions, and frees the hooks. The store is for the runtime's owner to close. */
  end(): void {
    for (const { stream } of this.#subscribers) stream.end();
    this.#shared.hooks?.close();
  }

  #rows(auth: Auth, tables = this.#tables): Rows {
    return new Rows(this.#shared.world, tables, this.#store.clock, auth);
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#lastWrite.then(work);
    this.#lastWrite = result.catch(() => {});
    return result;
  }

  async #save(tables: Tables): Promise<void> {
    await saveTables(this.#store, tables, this.#saved);
    this.#saved = tables;
  }

  #follow(execution: OperationExecution): Subscriber["stream"] {
    const subscriber = follow(execution, () => this.#rows(execution.request.auth), this.#shared.hooks);
    this.#subscribers.add(subscriber);
    subscriber.stream.onEnd(() => this.#subscribers.delete(subscriber));
    return subscriber.stream;
  }
}
