import {
  GraphQLDirective,
  GraphQLInputObjectType,
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLUnionType,
  Kind,
  valueFromAST,
  type DirectiveDefinitionNode,
  type DirectiveLocation,
  type FieldDefinitionNode,
  type GraphQLFieldConfig,
  type GraphQLInputFieldConfigMap,
  type GraphQLInputType,
  type GraphQLNamedType,
  type GraphQLNullableType,
  type GraphQLOutputType,
  type GraphQLType,
  type InputValueDefinitionNode,
  type TypeDefinitionNode,
  type TypeNode,
} from "graphql";
import { carried } from "./type-registry.ts";

// Parts of the schema that pass into the API as they were written, for hooks to answer.

/** Finds any type of the API by the name that the schema uses for it. */
export type Lookup = (name: string) => GraphQLNamedType;

export function declaredField(
  node: FieldDefinitionNode,
  lookup: Lookup,
): GraphQLFieldConfig<unknown, unknown> {
  return {
    ...described(node),
    type: typeOf(node.type, lookup) as GraphQLOutputType,
    args: inputValues(node.arguments, lookup),
  };
}

export function declaredType(node: TypeDefinitionNode, lookup: Lookup): GraphQLNamedType {
  const named = { name: node.name.value, ...described(node) };
  switch (node.kind) {
    case Kind.INPUT_OBJECT_TYPE_DEFINITION:
      return new GraphQLInputObjectType({
        ...named,
        fields: () => inputValues(node.fields, lookup),
        extensions: { ...named.extensions, isData: true },
      });
    case Kind.UNION_TYPE_DEFINITION:
      return new GraphQLUnionType({
        ...named,
        types: () => (node.types ?? []).map(({ name }) => lookup(name.value) as GraphQLObjectType),
      });
    case Kind.OBJECT_TYPE_DEFINITION:
    case Kind.INTERFACE_TYPE_DEFINITION: {
      const config = {
        ...named,
        interfaces: () =>
          (node.interfaces ?? []).map(({ name }) => lookup(name.value) as GraphQLInterfaceType),
        fields: () =>
          Object.fromEntries(
            (node.fields ?? []).map((field) => [field.name.value, declaredField(field, lookup)]),
          ),
      };
      return node.kind === Kind.OBJECT_TYPE_DEFINITION
        ? new GraphQLObjectType(config)
        : new GraphQLInterfaceType(config);
    }
    default:
      return lookup(named.name);
  }
}

export function declaredDirective(node: DirectiveDefinitionNode, lookup: Lookup): GraphQLDirective {
  return new GraphQLDirective({
    name: node.name.value,
    description: node.description?.value,
    locations: node.locations.map(({ value }) => value as DirectiveLocation),
    isRepeatable: node.repeatable,
    args: inputValues(node.arguments, lookup),
  });
}

function inputValues(
  nodes: readonly InputValueDefinitionNode[] | undefined,
  lookup: Lookup,
): GraphQLInputFieldConfigMap {
  return Object.fromEntries(
    (nodes ?? []).map((node) => {
      const type = typeOf(node.type, lookup) as GraphQLInputType;
      return [
        node.name.value,
        { ...described(node), type, defaultValue: valueFromAST(node.defaultValue, type) },
      ];
    }),
  );
}

function typeOf(node: TypeNode, lookup: Lookup): GraphQLType {
  if (node.kind === Kind.NAMED_TYPE) return lookup(node.name.value);
  const inner = typeOf(node.type, lookup);
  return node.kind === Kind.LIST_TYPE
    ? new GraphQLList(inner)
    : new GraphQLNonNull(inner as GraphQLNullableType);
}

function described(
  node: FieldDefinitionNode | InputValueDefinitionNode | TypeDefinitionNode,
): ReturnType<typeof carried> {
  const name = node.name.value;
  return carried(
    { name, description: node.description?.value, directives: node.directives },
    `The schema's own ${name}.`,
  );
}
