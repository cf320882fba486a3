import { GraphQLBoolean, GraphQLString, type GraphQLInputObjectType, type GraphQLInputType } from "graphql";
import type { Composite, EnumType, Field, Scalar, StoredField } from "../../schema/model.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import { isOrdered } from "../../schema/scalars/storages.ts";
import { listOf, type TypeRegistry, type InputField } from "./type-registry.ts";
import { leafType } from "./leaf-types.ts";
import { filterMembers, type FilterMember } from "./members.ts";
import { innerOperators } from "./sudograph.ts";

type Operators = Record<
  string,
  readonly [takes: "value" | "values" | "flag" | "text" | "path", description: string]
>;

const IS_NULL = { isNull: ["flag", "Is null, or with false, is not."] } satisfies Operators;
const EQUALITY = {
  eq: ["value", "Equals this. With null, is null."],
  ne: ["value", "Differs from this, or is null. With null, is not null."],
} satisfies Operators;
const MEMBERSHIP = {
  in: ["values", "Equals one of these."],
  notIn: ["values", "Equals none of these, or is null."],
} satisfies Operators;
const RANK = {
  gt: ["value", "Is greater than this."],
  gte: ["value", "Is greater than or equal to this."],
  lt: ["value", "Is less than this."],
  lte: ["value", "Is less than or equal to this."],
} satisfies Operators;
const RANGE = { between: ["values", "Lies within [low, high], both ends included."] } satisfies Operators;
const TEXT = {
  contains: ["text", "Holds this text, taken literally."],
  startsWith: ["text", "Starts with this text, taken literally."],
  endsWith: ["text", "Ends with this text, taken literally."],
  like: ["text", "Matches this pattern: % is any text, _ is one character, and a backslash escapes."],
  ignoreCase: ["flag", "Makes the operators beside it ignore case, for all of Unicode."],
} satisfies Operators;
const PATH = { path: ["path", "The keys and indexes that lead to the value to test."] } satisfies Operators;
const LIST = {
  has: ["value", "Holds this item."],
  hasSome: ["values", "Holds at least one of these items."],
  hasEvery: ["values", "Holds all of these items."],
  isEmpty: ["flag", "Has no items, or with false, has some."],
  ...IS_NULL,
} satisfies Operators;

/** The names of the operators on each kind of value. The planner must have a case for each. */
export type JsonOperator = keyof (typeof PATH &
  typeof IS_NULL &
  typeof EQUALITY &
  typeof MEMBERSHIP &
  typeof RANK);
export type ValueOperator = Exclude<JsonOperator, "path"> | keyof (typeof RANGE & typeof TEXT);
export type ListOperator = keyof typeof LIST;

export function operatorsOf(type: Scalar | EnumType, list: boolean): Operators {
  if (list) return LIST;
  const plain = { ...EQUALITY, ...MEMBERSHIP, ...IS_NULL };
  if (type.kind === "enum") return plain;
  if (type.file) return IS_NULL;
  if (type.storage === "json")
    return type.custom ? { ...PATH, ...plain, ...RANK } : { ...PATH, ...EQUALITY, ...RANK, ...IS_NULL };
  return {
    ...plain,
    ...(isOrdered(type.storage) && { ...RANK, ...RANGE }),
    ...(type.storage === "text" && TEXT),
  };
}

export function valueFilter(
  registry: TypeRegistry,
  type: Scalar | EnumType,
  list = false,
): GraphQLInputObjectType {
  const description = `Tests ${list ? "a list of" : "a value of"} ${type.name}. All the operators given must hold.`;
  return registry.input(type, list ? "listFilter" : "filter", description, () => {
    const value = leafType(registry, type);
    const types = {
      value,
      values: listOf(value),
      flag: GraphQLBoolean,
      text: GraphQLString,
      path: listOf(GraphQLString),
    };
    const own = Object.entries(operatorsOf(type, list)).map(([name, [takes, meaning]]): InputField => [
      name,
      { type: types[takes], description: meaning },
    ]);
    return [...own, ...innerOperators(registry, type, list)];
  });
}

export function filterInput(registry: TypeRegistry, type: Composite): GraphQLInputObjectType {
  return registry.input(type, "filter", `A filter on ${type.name}. All the entries given must hold.`, () =>
    [...filterMembers(type)].flatMap(([name, member]): InputField[] => {
      if ("field" in member && !isFilterable(registry, member.field)) return [];
      if (member.kind === "member" && !registry.readable(member.type)) return [];
      const [input, description] = entry(registry, type, member);
      return [[name, { type: input, description, extensions: { needsRow: needsRow(member) } }]];
    }),
  );
}

function isFilterable(registry: TypeRegistry, field: Field): boolean {
  if (registry.audience.system) return true;
  return (
    (field.kind === "resolved" || (field.visible.result && field.visible.filter)) && registry.shows(field)
  );
}

/** Whether the entry asks about a related row or an embedded object even when it holds no condition. */
function needsRow(member: FilterMember): boolean {
  if (member.kind !== "field") return member.kind === "every" || member.kind === "none";
  return member.field.kind === "relation" || member.field.type.kind === "embedded";
}

export function logicEntry(
  kind: "and" | "or" | "not",
  self: GraphQLInputObjectType,
): [GraphQLInputType, string] {
  if (kind === "not") return [self, "This filter does not hold."];
  return [
    listOf(self),
    kind === "and" ? "All of these filters hold." : "At least one of these filters holds.",
  ];
}

function entry(registry: TypeRegistry, type: Composite, member: FilterMember): [GraphQLInputType, string] {
  const name = "field" in member ? member.field.name + (member.deep ? "_deep" : "") : "";
  switch (member.kind) {
    case "field":
      if (member.deep)
        return [
          filterInput(registry, type),
          `Following ${member.field.name} once or more reaches a row that matches.`,
        ];
      return fieldEntry(registry, member.field);
    case "matches":
      return [valueFilter(registry, builtInScalars.Boolean), `Tests ${name}.`];
    case "isNull":
      return [GraphQLBoolean, `There is no ${member.field.name}, or with false, there is one.`];
    case "every":
      return [filterInput(registry, member.field.target), `All of ${name} match, or there are none.`];
    case "none":
      return [filterInput(registry, member.field.target), `None of ${name} matches.`];
    case "count":
      return [valueFilter(registry, builtInScalars.Int), `Tests the number of ${name}.`];
    case "member":
      return [filterInput(registry, member.type), `The row is of type ${member.type.name}, and matches.`];
    default:
      return logicEntry(member.kind, filterInput(registry, type));
  }
}

function fieldEntry(registry: TypeRegistry, field: StoredField): [GraphQLInputType, string] {
  const inner = field.kind === "relation" ? field.target : field.type;
  if (inner.kind === "scalar" || inner.kind === "enum")
    return [valueFilter(registry, inner, field.list), `Tests ${field.name}.`];
  return [
    filterInput(registry, inner),
    field.list ? `At least one of ${field.name} matches.` : `${field.name} exists and matches.`,
  ];
}
