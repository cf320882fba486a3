import type { StoredType } from "../../../../schema/model.ts";
import { NO_BINDINGS } from "../../../plan/bindings.ts";
import { joinOf } from "../../../plan/join.ts";
import { ALWAYS, and, columnTerm, isNull, not } from "../../../plan/logic.ts";
import { firstOf, valuesOf } from "../../../plan/outputs.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { selectOutput } from "../../../sql/select.ts";
import type { Session } from "../../../store/session.ts";
import { membersOf } from "../members.ts";
import { EVERY_ROW } from "./exported-members.ts";

/** A sentence for each field whose column, in another program's table, holds values that are exported as null. */
export async function unreadableValues(
  session: Session,
  dialect: Dialect,
  type: StoredType,
): Promise<string[]> {
  if (!dialect.adopted) return [];
  const found: string[] = [];
  for (const member of membersOf(type).values()) {
    const title = `${type.name}.${member.name}`;
    if (member.kind !== "relation") {
      const statement = dialect.adopted.unreadable?.(member.column);
      const [count, example] = statement ? (await session.rows(statement))[0]! : [0];
      if (Number(count) > 0)
        found.push(
          `${title} was exported as null in ${String(count)} ${Number(count) === 1 ? "row" : "rows"} whose value is none of its type, such as ${String(example)}. To keep them, make the field a String.`,
        );
      continue;
    }
    for (const end of member.ends) {
      if (end.kind !== "holds" || !end.relation.constrained || end.relation.columns[0]!.required) continue;
      const { columns } = end.relation;
      const related = {
        kind: "related",
        join: joinOf(end, EVERY_ROW),
        type: end.target,
        filter: ALWAYS,
      } as const;
      const dangling = and([not(isNull(columnTerm(columns[0]!))), not(related)]);
      const key = String(
        await session.value(selectOutput(dialect, firstOf(type, dangling, valuesOf(columns))), NO_BINDINGS),
      );
      if (key !== "null")
        found.push(
          `${title} was exported as null where it points at no row, such as at ${key.slice(1, -1)}. To keep those keys, make it a plain field.`,
        );
    }
  }
  return found;
}
