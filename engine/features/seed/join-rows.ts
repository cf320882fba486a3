import type { Column, Reference, StoredType } from "../../../schema/model.ts";
import type { RowMaker } from "./row-maker.ts";

/** Gives the rows of a read-only join partners, by copying values from the side on which they are unique. */
export function joinRows({ from, to, columns, matches = [] }: Reference, maker: RowMaker): void {
  const child = from as StoredType;
  const groupsOf = ({ key, uniques }: StoredType): (readonly Column[])[] =>
    [key, ...uniques].map((group) => group.columns);
  const isParent = groupsOf(to).some((group) => group.every((column) => matches.includes(column)));
  const fixed = [child.key.columns, ...child.references.map((reference) => reference.columns)].flat();
  const parents = maker
    .draftsOf(to)
    .filter(({ values }) => matches.every((column) => (values.get(column) ?? null) !== null));
  if (!isParent || parents.length === 0 || columns.some((column) => fixed.includes(column))) return;

  const isUnique = groupsOf(child).some((group) => group.some((column) => columns.includes(column)));
  for (const [index, { values }] of maker.draftsOf(child).entries()) {
    const parent = isUnique ? parents[index] : maker.chance.pick(parents);
    if (parent)
      for (const [at, column] of columns.entries()) values.set(column, parent.values.get(matches[at]!));
  }
}
