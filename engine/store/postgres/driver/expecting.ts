import { memoize } from "../../../base/memoize.ts";
import type { Bindings } from "../../../plan/bindings.ts";
import { late, sql, type Sql } from "../../../sql/sql.ts";
import type { Step } from "./exchange.ts";
import { stepOf } from "./steps.ts";

interface Expecting extends Bindings {
  readonly answer: string | null;
}

/** Plain SQL cannot raise an error, so this text is cast to a number. The server's log shows it. */
const HARMLESS = sql`'sdlite: harmless, a pipelined write runs again step by step '`;
const ANSWER = sql`${late((bindings) => (bindings as Expecting).answer)}::text`;

const checked = memoize(
  (statement: Sql) =>
    sql`with found (answer) as (${statement})
select (${HARMLESS} || count(*))::integer from found
having min(answer::text collate "C") is distinct from ${ANSWER}`,
);

const screened = memoize(
  (statement: Sql) =>
    sql`with found (answer) as (${statement})
select case when answer = ${ANSWER} then (${HARMLESS} || answer)::integer::text else answer end from found`,
);

/** A statement that fails, and so stops all that follow it, unless its first value is the answer. */
export function expecting(statement: Sql, bindings: Bindings, answer: string | null): Step {
  const withAnswer: Expecting = { ...bindings, answer };
  return stepOf(checked(statement), withAnswer);
}

/** A statement that gives its one text, but fails if that is the answer. */
export function refusing(statement: Sql, bindings: Bindings, answer: string): Step {
  const withAnswer: Expecting = { ...bindings, answer };
  return stepOf(screened(statement), withAnswer);
}
