import { NO_BINDINGS, type Bindings } from "../../../plan/bindings.ts";
import { BoundedCache } from "../../../base/bounded-cache.ts";
import type { Budget } from "../../../base/limits.ts";
import { sql, type Placeholder, type Sql } from "../../../sql/sql.ts";
import type { Session } from "../../session.ts";
import type { Driver, Prepared } from "./driver.ts";
import { translateSqliteError } from "./sqlite-errors.ts";
import { defineFunctions } from "./sqlite-functions.ts";

const CACHED_SQL_LENGTH = 1_000_000;
const questionMark: Placeholder = () => "?";

/** A synchronous session on one SQLite connection, which keeps its statements prepared. */
export class Connection implements Session {
  readonly driver: Driver;
  readonly #prepared = new BoundedCache<Prepared>(CACHED_SQL_LENGTH);
  #budget: Budget | undefined;
  /** Two counts of what the running statement has made. Neither is all of it, and they may overlap. */
  #bytesListed = 0;
  #bytesMeasured = 0;

  constructor(driver: Driver) {
    this.driver = driver;
    defineFunctions(driver);
    // better-sqlite3 cannot interrupt a statement, so one that may run away calls this as it goes.
    driver.define("sdlite_checkpoint", 1, false, (bytes) => {
      this.#budget?.foresee((this.#bytesListed += bytes as number));
      return 1;
    });
    driver.define("sdlite_measured", 1, false, (text) => {
      this.#budget?.foresee((this.#bytesMeasured += (text as string).length));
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

  #call(method: keyof Prepared, statement: Sql, bindings = NO_BINDINGS): unknown {
    const { text, operands } = statement.render(questionMark);
    const values = operands.map((operand) => operand(bindings));
    this.#budget = bindings.budget;
    this.#bytesListed = this.#bytesMeasured = 0;
    try {
      const prepared =
        this.#prepared.get(text) ?? this.#prepared.set(text, this.driver.prepare(text), text.length);
      return prepared[method](values);
    } catch (error) {
      throw translateSqliteError(error);
    }
  }
}
