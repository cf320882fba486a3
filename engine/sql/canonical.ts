import type { Column } from "../../schema/model.ts";
import type { Term } from "../plan/plan.ts";
import type { Dialect } from "./dialect.ts";
import { sql, type Sql } from "./sql.ts";

/** A column's value, or one to compare with it, in the canonical form that the column's indexes hold. */
export function canonicalIn(dialect: Dialect, value: Sql, column: Column): Sql {
  const { own } = dialect;
  return (
    own?.indexed?.(value, column) ??
    dialect.comparable(own && column.form === "uuid" ? canonicalUuid(value) : value, column.storage)
  );
}

export function canonicalUuid(value: Sql): Sql {
  return sql`lower(${value})`;
}

/** A term's value, or one to compare with it, in the form in which that term orders and compares. */
export function comparableAs(dialect: Dialect, value: Sql, term: Term): Sql {
  if (term.kind === "column") return term.spelled ? value : canonicalIn(dialect, value, term.column);
  return dialect.comparable(isCaseless(dialect, term) ? canonicalUuid(value) : value, term.storage);
}

/** Whether a term is text that compares in lower case. */
export function isCaseless(dialect: Dialect, term: Term): boolean {
  if (term.kind === "related") return isCaseless(dialect, term.term);
  return dialect.own !== undefined && term.kind === "column" && term.column.form === "uuid" && !term.spelled;
}
