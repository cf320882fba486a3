import { printCall } from "../api/call.ts";
import type { Field, Model, RowType } from "../api/model.ts";
import { fieldSelection } from "../rows/selection.ts";
import { summarySelection } from "../rows/summary.ts";

const ADVICE = "# Ctrl+Enter runs the query.\n# Ctrl+Space completes a name.\n";

/** A query that works for this schema and this caller, on the type with the most to-one relations to show. */
export function starterQuery(model: Model, fullAccess: boolean): string {
  // A required relation to a row that the rules hide would fail the whole query.
  const safe = (field: Field): boolean => field.readable && (fullAccess || !field.required);
  const toOnes = (type: RowType): Field[] =>
    type.fields.filter((field) => safe(field) && field.kind === "relation" && !field.list && !field.abstract);
  const [type] = [...model.types.values()]
    .filter(({ operations }) => operations.read)
    .sort((a, b) => toOnes(b).length - toOnes(a).length);
  if (!type) return `${ADVICE}{\n  __typename\n}\n`;

  const selection = [
    ...summarySelection(type),
    ...toOnes(type)
      .slice(0, 2)
      .map((field) => fieldSelection(field)),
  ];
  return ADVICE + printCall({ root: type.operations.read!, args: { limit: 10 }, selection });
}
