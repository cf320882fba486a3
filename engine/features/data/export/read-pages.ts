import type { Column, StoredType } from "../../../../schema/model.ts";
import { given, giving, NO_BINDINGS } from "../../../plan/bindings.ts";
import type { RowKey } from "../../../api/keys.ts";
import { ALWAYS, and, columnTerm, or } from "../../../plan/logic.ts";
import { valuesOf } from "../../../plan/outputs.ts";
import type { Filter, Output, Rows, Term } from "../../../plan/plan.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { selectOutput } from "../../../sql/select.ts";
import type { Sql } from "../../../sql/sql.ts";
import type { Session } from "../../../store/session.ts";
import { tieBreakers } from "../../../plan/order.ts";

const MAX_PAGE_ROWS = 2000;
const PAGE_LENGTH = 2 ** 20;

/** Some outputs of every row of a type, deleted or not, in the order of their keys and a page at a time. */
export async function* readPages(
  session: Session,
  dialect: Dialect,
  type: StoredType,
  outputs: readonly Output[],
): AsyncGenerator<unknown[][]> {
  // Keys that may be null or alike could not say where a page ended.
  const { tieBreak } = type.key;
  const columns = tieBreak ? [tieBreak] : type.key.columns;
  const order = tieBreak ? [columnTerm(tieBreak)] : tieBreakers(type, []).map(([term]) => term);
  const select = (filter: Filter): Sql => {
    const rows: Rows = {
      sources: [{ type, filter, order }],
      directions: order.map(() => "ASC"),
      limit: given<number>(columns.length),
    };
    const row: Output = { kind: "array", items: [valuesOf(columns), ...outputs] };
    return selectOutput(dialect, { kind: "list", rows, outputs: [row] });
  };
  const [first, later] = [select(ALWAYS), select(afterKey(columns, order))];

  // Rows may hold whole files, so pages start small and grow while they stay light.
  for (let last: RowKey | undefined, size = 4; ;) {
    const bindings = giving(NO_BINDINGS, [...(last ?? columns.map(() => null)), size]);
    const text = (await session.value(last ? later : first, bindings)) as string;
    const rows = JSON.parse(text) as unknown[][];
    for (const row of rows) last = row.shift() as RowKey;
    if (rows.length > 0) yield rows;
    if (rows.length < size) return;
    size = Math.min(MAX_PAGE_ROWS, size * 4, Math.ceil((size * PAGE_LENGTH) / text.length));
  }
}

function afterKey(columns: readonly Column[], order: readonly Term[]): Filter {
  const compared = (term: Term, test: "eq" | "gt" | "gte"): Filter => ({
    kind: "test",
    term,
    test,
    operand: given(columns.findIndex((column) => term.kind === "column" && term.column === column)),
  });
  const greater = or(
    order.map((term, at) =>
      and([...order.slice(0, at).map((tie) => compared(tie, "eq")), compared(term, "gt")]),
    ),
  );
  // The first test is the one that an index can seek by.
  return order.length > 1 ? and([compared(order[0]!, "gte"), greater]) : greater;
}
