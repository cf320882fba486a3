import type { Aggregate } from "./driver.ts";
import type { Pointer, WasmSqlite } from "./wasm-sqlite.ts";
import { readValue, returnValue } from "./wasm-values.ts";

const POINTER_SIZE = 4;
const SQLITE_ERROR = 1;

type Compute = (...values: unknown[]) => unknown;

/**
 * SQL functions written in JavaScript. Each entry point from C costs a small compilation, so all functions of all
 * connections share three, and are told apart by a number.
 */
export class WasmFunctions {
  /** What `sqlite3_create_function` takes as its three callbacks. */
  readonly scalar: readonly Pointer[];
  readonly aggregate: readonly Pointer[];
  readonly #sqlite: WasmSqlite;
  readonly #defined = new Map<number, Compute | Aggregate<unknown>>();
  readonly #states = new Map<Pointer, unknown>();
  #count = 0;
  #failure: { error: unknown } | undefined;

  constructor(sqlite: WasmSqlite) {
    const { c } = (this.#sqlite = sqlite);

    const call = this.#entry<Compute>("v(pip)", (compute, context, values) =>
      returnValue(sqlite, context, compute(...values)),
    );
    const step = this.#entry<Aggregate<unknown>>("v(pip)", (aggregate, context, [value]) => {
      const group = c.aggregate_context(context, 1);
      if (!this.#states.has(group)) this.#states.set(group, aggregate.start());
      aggregate.step(this.#states.get(group), value);
    });
    const finish = this.#entry<Aggregate<unknown>>("v(p)", (aggregate, context) => {
      const group = c.aggregate_context(context, 0);
      const state = this.#states.get(group) ?? aggregate.start();
      this.#states.delete(group);
      returnValue(sqlite, context, aggregate.finish(state));
    });

    this.scalar = [call, 0, 0];
    this.aggregate = [0, step, finish];
  }

  /** Gives the number by which C will ask for it. */
  add(definition: Compute | Aggregate<unknown>): number {
    this.#defined.set(++this.#count, definition);
    return this.#count;
  }

  remove(number: number): void {
    this.#defined.delete(number);
  }

  /** Throws what a function threw during the statement that has just failed, if one did. */
  rethrow(): void {
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure.error;
  }

  /** An exception must not unwind through C, so it waits here while SQLite ends the statement. */
  #entry<Definition>(
    signature: string,
    run: (definition: Definition, context: Pointer, values: unknown[]) => void,
  ): Pointer {
    const { c, wasm } = this.#sqlite;
    return wasm.installFunction((context: Pointer, count = 0, list: Pointer = 0) => {
      try {
        const values: unknown[] = [];
        for (let index = 0; index < count; index++) {
          values.push(readValue(this.#sqlite, wasm.heap32u()[list / POINTER_SIZE + index]!));
        }
        run(this.#defined.get(c.user_data(context)) as Definition, context, values);
      } catch (error) {
        this.#failure ??= { error };
        c.result_error_code(context, SQLITE_ERROR);
      }
    }, signature);
  }
}
