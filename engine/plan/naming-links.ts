import type { End, StoredType, Unique } from "../../schema/model.ts";
import { isGuarded, oppositeField } from "../../schema/ends.ts";
import { joinOf } from "./join.ts";
import { ALWAYS, and, columnTerm, isNull, or } from "./logic.ts";
import type { Filter } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { showsLink, unguardedView } from "./visible-rows.ts";

/** The to-ones of a unique group that are guarded from their other side. A key is no secret, so it has none. */
export function guardedEnds(type: StoredType, { fields }: Unique): End[] {
  if (fields === type.key.fields) return [];
  return fields
    .flatMap((field) => (field.kind === "relation" ? field.ends : []))
    .filter((end) => {
      const opposite = oppositeField(end);
      return opposite && isGuarded(opposite);
    });
}

/** The rows that the caller may name by a unique group. To find a vote by its voter is to read that link. */
export function showsLinksOf(planning: Planning, type: StoredType, unique: Unique): Filter {
  if (planning.caller.unrestricted) return ALWAYS;
  return and(
    guardedEnds(type, unique).map((end) => {
      const filter = showsLink(planning, end);
      if (filter === ALWAYS) return ALWAYS;
      const join = joinOf(end, unguardedView(planning));
      planning.tables.add(end.target.table);
      return or([isNull(columnTerm(join.outer[0]!)), { kind: "related", join, type: end.target, filter }]);
    }),
  );
}
