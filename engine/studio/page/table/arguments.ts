import { EnumValue } from "../api/call.ts";
import type { Row } from "../api/client.ts";
import { companionName, fieldNamed, type Field, type RowType } from "../api/model.ts";
import { judge } from "../filter/condition.ts";
import { searchOf } from "../rows/search.ts";
import { labelFields } from "../rows/summary.ts";
import type { View } from "./view.ts";

export const PAGE_SIZE = 50;

/** The arguments that choose a view's rows, on all its pages. */
export function choiceArguments(type: RowType, view: View): Row {
  const conditions = view.conditions.flatMap((condition) => judge(type, condition).filter ?? []);
  const { search, filters } = searchOf(type, view.search);
  const all = [
    ...(view.any && conditions.length > 1 ? [{ [companionName(type, "or")]: conditions }] : conditions),
    ...filters,
  ];
  return {
    input: all.length > 1 ? { [companionName(type, "and")]: all } : all[0],
    search,
    deleted: showsDeleted(type, view) ? new EnumValue("ONLY") : undefined,
  };
}

export function showsDeleted(type: RowType, view: View): boolean {
  return view.deleted && type.operations.page?.args.deleted !== undefined;
}

export function orderArgument(type: RowType, { sort }: View): Row {
  const order = sort.flatMap((step) => {
    const field = fieldNamed(type, step.replace(/^-/, ""));
    return (field && orderBy(type, field, step.startsWith("-") ? "DESC" : "ASC")) ?? [];
  });
  return { order: order.length > 0 ? order : undefined };
}

/** Pages go by cursor and never by offset, so the last page of a million rows costs what the first does. */
export function pageArguments({ page }: View): Row {
  const [, side, cursor] = /^(after|before):(.+)$/.exec(page) ?? [];
  if (side === "before" || page === "last") return { last: PAGE_SIZE, before: cursor };
  return { first: PAGE_SIZE, after: cursor };
}

/** A to-one is sorted by its label, and a to-many by its count. Undefined where a field cannot be sorted. */
export function orderBy(type: RowType, field: Field, direction: "ASC" | "DESC"): Row | undefined {
  if (!field.orderable || field.kind === "embedded") return undefined;
  if (field.kind !== "relation") {
    const unordered = field.list || (field.kind === "scalar" && ["json", "blob"].includes(field.storage));
    return unordered ? undefined : { [field.name]: new EnumValue(direction) };
  }
  if (field.list)
    return { [companionName(type, `${field.name}_aggregate`)]: { count: new EnumValue(direction) } };

  const target = field.targets[0]!;
  const by = [...labelFields(target), ...target.key].find(({ kind }) => kind !== "relation");
  const inner = by && !field.abstract ? orderBy(target, by, direction) : undefined;
  return inner && { [field.name]: inner };
}
