import { memoize } from "../../../base/memoize.ts";
import type { Bindings } from "../../../plan/bindings.ts";
import { late, sql, type Sql } from "../../../sql/sql.ts";
import type { Step } from "./exchange.ts";
import { stepOf } from "./steps.ts";

interface Expecting extends Bindings {
  readonly answer: string | null;
}

/** Plain SQL cannot raise an error, so a text is cast to a number. The server's log shows that text. */
const checked = memoize(
  (statement: Sql) =>
    sql`with found (answer) as (${statement})
select ('sdlite: harmless, a pipelined write runs again step by step ' || count(*))::integer from found
having min(answer::text collate "C") is distinct from ${late((bindings) => (bindings as Expecting).answer)}::text`,
);

/** A statement that fails, and so stops all that follow it, unless its first value is the answer. */
export function expecting(statement: Sql, bindings: Bindings, answer: string | null): Step {
  const withAnswer: Expecting = { ...bindings, answer };
  return stepOf(checked(statement), withAnswer);
}
