import type { Term } from "../plan/plan.ts";
import { condition } from "./condition.ts";
import { jsonText } from "./output.ts";
import { fromSource } from "./rows.ts";
import type { Scope } from "./scope.ts";
import { block, lines, sql, type Sql } from "./sql.ts";
import { summaryTable } from "./summary.ts";

export function termValue(term: Term, scope: Scope): Sql {
  switch (term.kind) {
    case "column":
      return scope.column(term.column);
    case "related": {
      const inner = scope.inner(term.source.type.name);
      return block(lines(sql`select ${inner.term(term.term)}`, fromSource(term.source, inner)));
    }
    case "summary":
      return block(summaryTable(term.summary, scope));
    case "period":
      if (term.timeZone) return scope.dialect.localPeriod(scope.term(term.term), term.period, term.timeZone);
      return scope.dialect.period(scope.term(term.term), term.period, term.storage);
    case "text":
      return jsonText(term.output, scope);
    case "truth":
      return sql`((${condition(term.filter, scope, "probe")}) is true)`;
    case "distance":
      return scope.distance!;
    case "rank":
      return scope.rank!;
    case "null":
      return scope.dialect.operand(() => null, term.storage);
  }
}
