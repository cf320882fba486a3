import type { Reference, StoredType } from "../../../schema/model.ts";

/** The types, each after those that it refers to. In a cycle, it is an optional reference that points forward. */
export function parentsFirst(types: Iterable<StoredType>): StoredType[] {
  const waiting = new Set(types);
  const ordered: StoredType[] = [];
  const firstFree = (counts: (reference: Reference) => boolean): StoredType | undefined =>
    [...waiting].find((type) =>
      type.references.every((each) => each.to === type || !waiting.has(each.to) || !counts(each)),
    );

  while (waiting.size > 0) {
    const next =
      firstFree(() => true) ?? firstFree(({ columns }) => columns[0]!.required) ?? [...waiting][0]!;
    waiting.delete(next);
    ordered.push(next);
  }
  return ordered;
}
