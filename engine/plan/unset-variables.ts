import {
  getNamedType,
  GraphQLInputObjectType,
  Kind,
  type FieldNode,
  type GraphQLArgument,
  type GraphQLInputType,
  type ValueNode,
} from "graphql";
import type { Entries } from "../base/is-object.ts";

/** Operators that only say how those beside them work. */
const MODIFIERS = ["ignoreCase", "path"];

/**
 * The field without the parts of its filter and its order that rest only on variables which were not supplied.
 * GraphQL itself would leave `tags: { name: {} }` of `tags: { name: { eq: $tag } }`, and that means "has a tag".
 */
export function withoutUnset(
  node: FieldNode,
  definitions: readonly GraphQLArgument[],
  variables: Entries,
): FieldNode {
  function isUnset(value: ValueNode, type: GraphQLInputType): boolean {
    if (value.kind === Kind.VARIABLE) return variables[value.name.value] === undefined;
    const input = getNamedType(type);
    if (!(input instanceof GraphQLInputObjectType)) return false;
    if (value.kind === Kind.LIST)
      return value.values.length > 0 && value.values.every((item) => isUnset(item, input));
    if (value.kind !== Kind.OBJECT) return false;
    const fields = input.getFields();
    const testsValue = input.extensions.role === "filter" && "isNull" in fields && !("and" in fields);
    const parts = value.fields.filter(({ name }) => !(testsValue && MODIFIERS.includes(name.value)));
    return parts.length > 0 && parts.every((part) => isUnset(part.value, fields[part.name.value]!.type));
  }

  function pruned(value: ValueNode, type: GraphQLInputType, isOrder: boolean): ValueNode {
    const input = getNamedType(type);
    if (!(input instanceof GraphQLInputObjectType)) return value;
    if (value.kind === Kind.LIST) {
      const items = value.values.filter((item) => !(isOrder && isUnset(item, input)));
      return { ...value, values: items.map((item) => pruned(item, input, isOrder)) };
    }
    if (value.kind !== Kind.OBJECT) return value;
    const fields = value.fields.flatMap((part) => {
      const field = input.getFields()[part.name.value]!;
      if ((isOrder || field.extensions.needsRow) && isUnset(part.value, field.type)) return [];
      return [{ ...part, value: pruned(part.value, field.type, isOrder) }];
    });
    return { ...value, fields };
  }

  const kept = node.arguments?.flatMap((argument) => {
    const { type } = definitions.find(({ name }) => name === argument.name.value)!;
    const { role } = getNamedType(type).extensions;
    const isOrder = role === "order" || role === "groupOrder";
    if (!isOrder && role !== "filter") return [argument];
    return isOrder && isUnset(argument.value, type)
      ? []
      : [{ ...argument, value: pruned(argument.value, type, isOrder) }];
  });
  return { ...node, arguments: kept };
}
