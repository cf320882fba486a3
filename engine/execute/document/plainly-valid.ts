import {
  getNamedType,
  isInputObjectType,
  isInputType,
  isInterfaceType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  isTypeSubTypeOf,
  Kind,
  typeFromAST,
  valueFromAST,
  type ArgumentNode,
  type DocumentNode,
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLNamedType,
  type GraphQLSchema,
  type ObjectFieldNode,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import { memoize } from "../../base/memoize.ts";

/** A document no longer than this cannot nest deeply enough to overflow the stack. */
const MAX_TEXT = 2000;

type Parameters = Readonly<Record<string, GraphQLArgument | GraphQLInputField>>;

interface Scope {
  readonly schema: GraphQLSchema;
  readonly variables: Map<string, GraphQLInputType>;
  readonly used: Set<string>;
}

/**
 * Whether a document is one query or mutation that is surely valid. False says nothing: graphql-js then decides, and
 * words the errors. Setting up its rules takes longer than planning a small query, and this is one walk. It leaves
 * them fragments, directives, introspection, repeated fields, defaults of variables and all else that is subtle.
 */
export function isPlainlyValid(schema: GraphQLSchema, { definitions, loc }: DocumentNode): boolean {
  const [operation] = definitions;
  if (definitions.length > 1 || operation?.kind !== Kind.OPERATION_DEFINITION) return false;
  const text = loc!.source.body;
  if (text.length > MAX_TEXT || text.includes("@") || operation.operation === "subscription") return false;

  const scope: Scope = { schema, variables: new Map(), used: new Set() };
  for (const { variable, type: written, defaultValue } of operation.variableDefinitions ?? []) {
    const type = typeFromAST(schema, written);
    if (defaultValue || !isInputType(type) || scope.variables.has(variable.name.value)) return false;
    scope.variables.set(variable.name.value, type);
  }
  const root = schema.getRootType(operation.operation);
  return !!root && selects(scope, root, operation.selectionSet) && scope.used.size === scope.variables.size;
}

function selects(scope: Scope, type: GraphQLNamedType, set: SelectionSetNode | undefined): boolean {
  if (!set) return isLeafType(type);
  if (!isObjectType(type) && !isInterfaceType(type)) return false;
  const keys = new Set<string>();
  return set.selections.every((node) => {
    if (node.kind !== Kind.FIELD || !isFirst(keys, (node.alias ?? node.name).value)) return false;
    if (node.name.value === "__typename") return !node.arguments?.length && !node.selectionSet;
    const field = type.getFields()[node.name.value];
    return (
      field !== undefined &&
      fills(scope, byName(field.args), node.arguments ?? []) &&
      selects(scope, getNamedType(field.type), node.selectionSet)
    );
  });
}

/** Whether each argument, or each field of an input, is known, given once and fitting, and no required one is missing. */
function fills(
  scope: Scope,
  parameters: Parameters,
  nodes: readonly (ArgumentNode | ObjectFieldNode)[],
): boolean {
  const given = new Set<string>();
  for (const { name, value } of nodes) {
    const parameter = Object.hasOwn(parameters, name.value) && parameters[name.value];
    if (!parameter || !isFirst(given, name.value) || !fits(scope, parameter.type, value)) return false;
  }
  return requiredOf(parameters).every((name) => given.has(name));
}

function fits(scope: Scope, type: GraphQLInputType, value: ValueNode): boolean {
  if (value.kind === Kind.VARIABLE) {
    const declared = scope.variables.get(value.name.value);
    scope.used.add(value.name.value);
    return declared !== undefined && isTypeSubTypeOf(scope.schema, declared, type);
  }
  if (value.kind === Kind.NULL) return !isNonNullType(type);
  if (isNonNullType(type)) return fits(scope, type.ofType, value);
  if (isListType(type)) {
    const items = value.kind === Kind.LIST ? value.values : [value];
    return items.every((item) => fits(scope, type.ofType, item));
  }
  if (isInputObjectType(type))
    return value.kind === Kind.OBJECT && !type.isOneOf && fills(scope, type.getFields(), value.fields);
  // A JSON literal may hide variables and repeated fields.
  return value.kind !== Kind.OBJECT && value.kind !== Kind.LIST && valueFromAST(value, type) !== undefined;
}

const byName = memoize((list: readonly GraphQLArgument[]): Parameters =>
  Object.fromEntries(list.map((each) => [each.name, each])),
);

const requiredOf = memoize((parameters: Parameters): string[] =>
  Object.values(parameters)
    .filter(({ type, defaultValue }) => isNonNullType(type) && defaultValue === undefined)
    .map(({ name }) => name),
);

function isFirst(seen: Set<string>, name: string): boolean {
  if (seen.has(name)) return false;
  seen.add(name);
  return true;
}
