import type { Reference, StoredType } from "../../../schema/model.ts";
import { memoize } from "../../base/memoize.ts";

type Parent = Pick<Reference, "to" | "columns">;

/** A to-one that only reads counts too, since another program's database may have a foreign key for it. */
const parentsOf = memoize((type: StoredType): Parent[] => [
  ...type.references,
  ...[...type.fields.values()]
    .flatMap((field) => (field.kind === "relation" && !field.list ? field.ends : []))
    .flatMap((end) =>
      end.kind === "held" && end.relation.matches ? [{ to: end.target, columns: end.relation.matches }] : [],
    ),
]);

/** The types, each after those that it refers to. In a cycle, it is an optional reference that points forward. */
export function parentsFirst(types: Iterable<StoredType>): StoredType[] {
  const waiting = new Set(types);
  const ordered: StoredType[] = [];
  const firstFree = (counts: (reference: Parent) => boolean): StoredType | undefined =>
    [...waiting].find((type) =>
      parentsOf(type).every((each) => each.to === type || !waiting.has(each.to) || !counts(each)),
    );

  while (waiting.size > 0) {
    const next =
      firstFree(() => true) ?? firstFree(({ columns }) => columns[0]!.required) ?? [...waiting][0]!;
    waiting.delete(next);
    ordered.push(next);
  }
  return ordered;
}
