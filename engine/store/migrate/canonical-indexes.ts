import type { Form } from "../../../schema/scalars/canonical.ts";
import { identifier, type Sql } from "../../sql/sql.ts";
import { columnNamed, type TableRecord } from "./record.ts";

/** Stands beside the key or another index, and holds some of its columns in their canonical form. */
export interface CanonicalIndex {
  /** Such as `Price(~amount,shop)`. */
  readonly name: string;
  readonly columns: readonly string[];
  readonly parts: readonly Sql[];
}

/**
 * None is unique, since an older database may hold one value in two spellings. `expressions` gives the forms that
 * the database does not compare rightly by itself.
 */
export function canonicalIndexes(
  table: TableRecord,
  expressions: Partial<Record<Form, (value: Sql) => Sql>>,
  nameOf: (name: string) => Sql = identifier,
): CanonicalIndex[] {
  function indexOf(columns: readonly string[], joins: boolean): CanonicalIndex[] {
    const forms = columns.map((name) => {
      const { field, computed, storage } = columnNamed(table, name);
      // A reference holds its target's key as that is spelled, and a computed Decimal may have an exponent.
      if ((joins && !field) || (computed && storage === "decimal")) return undefined;
      const form = formIn(table, name);
      return form && expressions[form];
    });
    if (!forms.some(Boolean)) return [];
    const name = `${table.name}(${columns.map((column, at) => (forms[at] ? `~${column}` : column)).join()})`;
    return [
      { name, columns, parts: columns.map((column, at) => forms[at]?.(nameOf(column)) ?? nameOf(column)) },
    ];
  }

  const all = [
    ...[
      table.key,
      ...table.uniques.flatMap(({ columns, ignoreCase }) => (ignoreCase ? [] : [columns])),
    ].flatMap((columns) => indexOf(columns, false)),
    ...table.indexes.flatMap(({ columns }) => indexOf(columns, true)),
  ];
  return [...new Map(all.map((index) => [index.name, index])).values()];
}

export function formIn({ forms }: TableRecord, name: string): Form | undefined {
  return forms?.find(({ column }) => column === name)?.form;
}
