import {
  getNamedType,
  isEnumType,
  isInputObjectType,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLNamedType,
} from "graphql";
import { isObject, type Entries } from "../../base/is-object.ts";
import { memoize } from "../../base/memoize.ts";
import type { Item } from "../rows/item.ts";
import { leafOf, manyOf, oneOf } from "../rows/read.ts";
import type { Rows } from "../rows/rows.ts";
import { noun, plain } from "../shape/names.ts";
import {
  collectionOf,
  fieldNamed,
  fieldsOf,
  handlesOf,
  isLeaf,
  isToOne,
  keyOf,
  relationByKeyName,
  type Field,
} from "../shape/types.ts";
import { OPERATORS } from "./operators.ts";
import { isOrdering } from "./order.ts";
import { isPaging } from "./page.ts";

/** An argument, or a field of an input object. */
export interface Input {
  readonly name: string;
  readonly type: GraphQLInputType;
}

export type Filter =
  | { readonly kind: "field"; readonly field: Field; readonly operator: string }
  | { readonly kind: "search" | "and" | "or" | "not" };

const SEARCH = /^(search|query|q|text|term|keywords?|filter|search(term|text|query|string|by))$/;
const QUANTIFIERS = ["some", "every", "none"];

const filtersOf = memoize<Input, Map<GraphQLNamedType, Filter | undefined>>(() => new Map());

/** What an argument means as a filter on a type, if anything. */
export function filterOf(type: GraphQLNamedType, input: Input): Filter | undefined {
  const known = filtersOf(input);
  if (!known.has(type)) known.set(type, findFilter(type, input));
  return known.get(type);
}

function findFilter(type: GraphQLNamedType, input: Input): Filter | undefined {
  const name = plain(input.name);
  const inner = getNamedType(input.type);
  if (isInputObjectType(inner) && (name === "and" || name === "or" || name === "not")) return { kind: name };
  if (isPaging(input) || isOrdering(input)) return undefined;

  const named = fieldFor(type, name);
  if (named) return { kind: "field", field: named, operator: "eq" };
  for (const operator of [...OPERATORS.keys(), ...QUANTIFIERS]) {
    const rest = name.endsWith(operator)
      ? name.slice(0, -operator.length)
      : /^(min|max)$/.test(operator) && name.startsWith(operator) && name.slice(3);
    const field = rest && (fieldFor(type, rest) ?? fieldNamed(type, `${rest}at`));
    if (field) return { kind: "field", field, operator };
  }
  if (isInputObjectType(inner)) return { kind: "and" };
  return SEARCH.test(name) && inner.name === "String" ? { kind: "search" } : undefined;
}

/** The field that `state`, `states`, `isDone`, `authorId` or, in `Todo`, `todoId` names. */
export function fieldFor(type: GraphQLNamedType, name: string): Field | undefined {
  const wanted = plain(name);
  const isKey = /^(.*?)ids?$/.exec(wanted)?.[1];
  return (
    fieldNamed(type, wanted) ??
    relationByKeyName(type, wanted) ??
    (isKey !== undefined && (isKey === "node" || plain(type.name).endsWith(isKey)) ? keyOf(type) : null) ??
    fieldNamed(type, `is${wanted}`) ??
    fieldNamed(type, wanted.replace(/^is/, "")) ??
    fieldsOf(type).find(
      (field) => noun(field.name) === noun(wanted) || noun(field.name) === noun(wanted.replace(/es$/, "")),
    )
  );
}

export const inputsOf = (type: GraphQLInputType): Input[] => {
  const named = getNamedType(type);
  return isInputObjectType(named) ? Object.values((named as GraphQLInputObjectType).getFields()) : [];
};

/** Whether an item passes the arguments that are filters. One that is null or left out filters nothing. */
export function matches(rows: Rows, item: Item, inputs: readonly Input[], given: Entries): boolean {
  return inputs.every((input) => {
    const value = given[input.name];
    const filter = value === undefined || value === null ? undefined : filterOf(item.type, input);
    return !filter || passes(rows, item, filter, input, value);
  });
}

function passes(rows: Rows, item: Item, filter: Filter, input: Input, value: unknown): boolean {
  const parts = () =>
    [value]
      .flat()
      .filter(isObject)
      .map((part) => matches(rows, item, inputsOf(input.type), part));
  switch (filter.kind) {
    case "and":
      return parts().every(Boolean);
    case "or":
      return parts().some(Boolean);
    case "not":
      return !parts().some(Boolean);
    case "search":
      return hasWords(rows, item, String(value));
    case "field":
      return isLeaf(filter.field)
        ? leafPasses(leafOf(rows, item, filter.field), filter.operator, input, value)
        : relationPasses(rows, relatedTo(rows, item, filter.field), filter.operator, input, value);
  }
}

function leafPasses(held: unknown, operator: string, input: Input, value: unknown): boolean {
  const type = getNamedType(input.type);
  if (isInputObjectType(type) && isObject(value)) {
    const used = inputsOf(type).filter(({ name }) => value[name] !== undefined && OPERATORS.has(plain(name)));
    const results = used.map((each) => leafPasses(held, plain(each.name), each, value[each.name]));
    return results.every(Boolean) !== (operator === "not");
  }
  if (isEnumType(type) && /^(all|any)$/i.test(String(value))) return true;
  const spelled = (each: unknown): unknown =>
    Array.isArray(each) ? each.map(spelled) : isEnumType(type) && each !== null ? plain(String(each)) : each;
  return (OPERATORS.get(operator) ?? OPERATORS.get("eq")!)(spelled(held), spelled(value));
}

function relationPasses(
  rows: Rows,
  others: readonly Item[],
  operator: string,
  input: Input,
  value: unknown,
): boolean {
  const inputs = inputsOf(input.type);
  if (Array.isArray(value) && inputs.length > 0)
    return value.every((each) => relationPasses(rows, others, operator, input, each));
  if (!isObject(value) || inputs.some(({ name }) => plain(name) === "eq")) {
    if (typeof value === "boolean") return others.length > 0 === (value !== /null/.test(operator));
    // A row is named by its key or by a handle, as in `repository(owner: "octocat")`.
    const names = others.flatMap((other) => [
      other.id,
      ...handlesOf(other.type).map((field) => leafOf(rows, other, field)),
    ]);
    return leafPasses(names, operator, input, value);
  }
  const quantified = inputs.filter(
    ({ name }) => /^(some|every|none|is|isNot)$/.test(name) && isObject(value[name]),
  );
  if (quantified.length > 0)
    return quantified.every((each) => relationPasses(rows, others, plain(each.name), each, value[each.name]));
  const test = (other: Item) => matches(rows, other, inputs, value);
  return operator === "every"
    ? others.every(test)
    : others.some(test) !== /^(none|isnot|not)$/.test(operator);
}

function relatedTo(rows: Rows, item: Item, field: Field): Item[] {
  if (collectionOf(field.type)) return manyOf(rows, item, field);
  return isToOne(field) ? [oneOf(rows, item, field) ?? []].flat() : [];
}

/** Only the text that was given and the main text that is filled in is searched. Qualifiers such as `is:open` are skipped. */
function hasWords(rows: Rows, item: Item, search: string): boolean {
  const isMain = ({ name }: Field) =>
    item.given(name) !== undefined ||
    (item.origin === "seeded" && /^(name|title|login|username|text|body|description)$/.test(name));
  const texts = fieldsOf(item.type).filter(
    (field) => getNamedType(field.type).name === "String" && isMain(field),
  );
  const text = texts
    .map((field) => leafOf(rows, item, field) ?? "")
    .join(" ")
    .toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => word.includes(":") || text.includes(word));
}
