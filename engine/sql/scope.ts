import type { Column } from "../../schema/model.ts";
import type { Term } from "../plan/plan.ts";
import type { Dialect } from "./dialect.ts";
import { identifier, type Sql } from "./sql.ts";
import { comparableAs } from "./canonical.ts";

/** One statement in the making. Its aliases are numbered in order, so one plan always gives the same text. */
export class Statement {
  readonly dialect: Dialect;
  /** Terms hold filters and outputs, which hold terms. Passing this in keeps the imports one-way. */
  readonly term: (term: Term, scope: Scope) => Sql;
  #aliases = 0;

  constructor(dialect: Dialect, term: Statement["term"]) {
    this.dialect = dialect;
    this.term = term;
  }

  alias(hint: string): Sql {
    return identifier(`${hint.replace(/\W/g, "").slice(0, 24).toLowerCase()}_${++this.#aliases}`);
  }

  /** A scope with no row: the top of the statement. */
  top(): Scope {
    const scope = new Scope(this, identifier(""), undefined, false);
    scope.few = true;
    return scope;
  }
}

/** The row that an expression reads. */
export class Scope {
  readonly statement: Statement;
  readonly dialect: Dialect;
  readonly alias: Sql;
  readonly outer: Scope | undefined;
  /** Whether expressions here are evaluated for many rows. */
  readonly repeated: boolean;
  /** The columns and order terms read so far, so that a subquery can select just those. */
  readonly columnsRead = new Set<string>();
  positionsRead = false;
  rank: Sql | undefined;
  distance: Sql | undefined;
  /** Whether the statement has just a few such rows in all, since they are named by key or reached by to-ones. */
  few = false;

  constructor(statement: Statement, alias: Sql, outer: Scope | undefined, repeated: boolean) {
    this.statement = statement;
    this.dialect = statement.dialect;
    this.alias = alias;
    this.outer = outer;
    this.repeated = repeated;
  }

  inner(hint: string, many = false): Scope {
    return new Scope(this.statement, this.statement.alias(hint), this, this.repeated || many);
  }

  column(column: Column): Sql {
    this.columnsRead.add(column.name);
    for (const name of this.dialect.own?.readWith?.(column) ?? []) this.columnsRead.add(name);
    return this.dialect.column(this.alias, column);
  }

  term(term: Term): Sql {
    return this.statement.term(term, this);
  }

  comparable(term: Term): Sql {
    return comparableAs(this.dialect, this.term(term), term);
  }

  columns(columns: readonly Column[]): Sql[] {
    return columns.map((column) => this.column(column));
  }
}
