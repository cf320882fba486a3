import type { Row } from "../api/client.ts";
import { companionName, type RelationField, type RowType } from "../api/model.ts";
import { keyFilter } from "../rows/key-filter.ts";
import type { View } from "./view.ts";

/** The fields by which a type's rows can hang under one another. A tree needs rows that have no parent. */
export function parentFields(type: RowType): RelationField[] {
  return type.fields
    .filter((field) => field.kind === "relation")
    .filter(({ targets, abstract, holds }) => holds && !abstract && targets[0] === type)
    .filter(({ list, required, filterable }) => filterable && !list && !required);
}

/** The field of a view's tree. Deleted rows are a plain list, as their parents need not be among them. */
export function parentField(type: RowType, view: View): RelationField | undefined {
  return view.deleted ? undefined : parentFields(type).find(({ name }) => name === view.tree);
}

/** The rows at the top of a tree: those that were searched or filtered for, or else those with no parent. */
export function topArguments(type: RowType, parent: RelationField | undefined, choice: Row): Row {
  if (!parent || choice.input || choice.search) return choice;
  return { input: { [companionName(type, `${parent.name}_isNull`)]: true } };
}

export function childArguments(type: RowType, parent: RelationField, key: unknown): Row {
  return { input: { [parent.name]: keyFilter(type, key) } };
}
