import { NO_BINDINGS, type Bindings } from "../../../plan/bindings.ts";
import { BoundedCache } from "../../../base/bounded-cache.ts";
import type { Budget } from "../../../base/limits.ts";
import { outOfKeys } from "../../../base/out-of-keys.ts";
import { boundValues } from "../../../sql/bound-values.ts";
import { sql, type Placeholder, type Sql } from "../../../sql/sql.ts";
import type { Session } from "../../session.ts";
import type { Driver, Prepared } from "./driver.ts";
import { translateSqliteError } from "./sqlite-errors.ts";
import { defineFunctions } from "./sqlite-functions.ts";
import { Stopwatch } from "./stopwatch.ts";
import { defineTimeFunctions } from "./stored-times.ts";

const CACHED_SQL_LENGTH = 1_000_000;
/** In characters that the engine's own functions have been given. */
const WEIGHT_BETWEEN_CHECKS = 20_000;
export const questionMark: Placeholder = () => "?";

/** A statement was given up at the end of its slice of time. */
export class Outran extends Error {}

/** A synchronous session on one SQLite connection, which keeps its statements prepared. */
export class Connection implements Session {
  readonly driver: Driver;
  /** Times the last statement that had a budget, from when it had been prepared. */
  readonly stopwatch = new Stopwatch();
  readonly #prepared = new BoundedCache<Prepared>(CACHED_SQL_LENGTH);
  /** Called where a table or a column is missing. It may throw an error that says why. */
  diagnose: (() => void) | undefined;
  #budget: Budget | undefined;
  #slice = Infinity;
  /** Two counts of what the running statement has made. Neither is all of it, and they may overlap. */
  #bytesListed = 0;
  #bytesMeasured = 0;

  constructor(driver: Driver) {
    this.driver = driver;
    let calls = 0;
    defineTimeFunctions(driver);
    defineFunctions(driver, (weight) => {
      if ((calls += weight) < WEIGHT_BETWEEN_CHECKS) return;
      calls = 0;
      this.#check(0);
    });
    // better-sqlite3 cannot interrupt a statement, so one that may run away calls this as it goes.
    driver.define("sdlite_checkpoint", 1, false, (bytes) => {
      this.#check((this.#bytesListed += bytes as number));
      return 1;
    });
    driver.define("sdlite_measured", 1, false, (text) => {
      this.#check((this.#bytesMeasured += (text as string).length));
      return text;
    });
  }

  value(statement: Sql, bindings?: Bindings): unknown {
    return this.#call("value", statement, bindings);
  }

  rows(statement: Sql, bindings?: Bindings): unknown[][] {
    return this.#call("rows", statement, bindings) as unknown[][];
  }

  run(statement: Sql, bindings?: Bindings): number {
    return this.#call("run", statement, bindings) as number;
  }

  /** Runs a definition or a pragma, which binds nothing and is not kept. */
  exec(statement: Sql): void {
    try {
      this.driver.exec(statement.render(questionMark).text);
    } catch (error) {
      throw translateSqliteError(error);
    }
  }

  explain(statement: Sql, bindings?: Bindings): string[] {
    const depths = new Map<unknown, number>();
    return this.rows(sql`explain query plan ${statement}`, bindings).map(([id, parent, , detail]) => {
      const depth = (depths.get(parent) ?? -1) + 1;
      depths.set(id, depth);
      return "  ".repeat(depth) + String(detail);
    });
  }

  /** Whether the statement has run here lately. */
  hasPrepared(text: string): boolean {
    return this.#prepared.get(text) !== undefined;
  }

  /** Runs a statement that has been rendered. Past `slice` milliseconds it throws `Outran`, at its next checkpoint. */
  execute(
    method: keyof Prepared,
    text: string,
    values: unknown[],
    budget?: Budget,
    slice = Infinity,
  ): unknown {
    this.#budget = budget;
    this.#slice = slice;
    this.#bytesListed = this.#bytesMeasured = 0;
    try {
      const prepared =
        this.#prepared.get(text) ?? this.#prepared.set(text, this.driver.prepare(text), text.length);
      if (budget) this.stopwatch.start();
      return prepared[method](values);
    } catch (error) {
      if (/^no such (table|column)|has no column named/.test((error as Error).message)) this.diagnose?.();
      const table = (error as { code?: unknown }).code === "SQLITE_FULL" && this.#tableOutOfKeys(text);
      throw table ? outOfKeys(table, "BigInt") : translateSqliteError(error);
    }
  }

  /** The table of an insert, if it has counted to the end. SQLite says the same of that as of a full disk. */
  #tableOutOfKeys(statement: string): string | undefined {
    const table = /^insert into "([^"]+)"/.exec(statement)?.[1];
    if (table === undefined) return undefined;
    try {
      const last = "select name from sqlite_sequence where name = ? and seq = 9223372036854775807";
      return this.driver.prepare(last).value([table]) as string | undefined;
    } catch {
      // A database with no counted key has no such table.
      return undefined;
    }
  }

  #call(method: keyof Prepared, statement: Sql, bindings = NO_BINDINGS): unknown {
    const { text, operands } = statement.render(questionMark);
    const values = boundValues(operands, bindings);
    return this.execute(method, text, values, bindings.budget);
  }

  #check(bytes: number): void {
    if (!this.#budget) return;
    const now = Date.now();
    this.#budget.foresee(bytes, now);
    if (this.stopwatch.isPast(this.#slice, now)) throw new Outran();
  }
}
