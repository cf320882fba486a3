import type { Column, Reference, StoredField, StoredType, ValueField } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { memoize } from "../../base/memoize.ts";

/** What a name in a row of a data file stands for. A reference that no field holds goes by its columns' names. */
export type Member =
  StoredField | { readonly kind: "column"; readonly name: string; readonly column: Column };

export const membersOf = memoize((type: StoredType): ReadonlyMap<string, Member> => {
  const members = new Map<string, Member>(storedFields(type).map((field) => [field.name, field]));
  for (const column of type.references.flatMap(({ field, columns }) => (field ? [] : columns))) {
    if (!valueFieldOf(type, column) && !members.has(column.name))
      members.set(column.name, { kind: "column", name: column.name, column });
  }
  return members;
});

export function valueFieldOf(type: StoredType, column: Column): ValueField | undefined {
  return storedFields(type).find(
    (field): field is ValueField => field.kind === "value" && field.column === column,
  );
}

/** The name by which a row gives a reference. */
export function referenceName({ from, field, columns }: Reference): string {
  return (field ?? valueFieldOf(from as StoredType, columns[0]!) ?? columns[0]!).name;
}
