import {
  isAbstractType,
  Kind,
  print,
  TypeInfo,
  visit,
  visitWithTypeInfo,
  type ASTNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  type NamedTypeNode,
  type SelectionSetNode,
} from "graphql";

/** The key under which each row of an interface or a union names its type. No field may start so. */
export const TYPE_KEY = "__type_of_row";

export const TYPE_FIELD: FieldNode = {
  kind: Kind.FIELD,
  alias: { kind: Kind.NAME, value: TYPE_KEY },
  name: { kind: Kind.NAME, value: "__typename" },
};

type HostOperation = Pick<GraphQLResolveInfo, "operation" | "fragments">;

/**
 * The text of the part of a host's operation that is the engine's to answer. The host may have added types, fields
 * and directives of its own to the schema, and it answers introspection itself.
 */
export function ownOperation(schema: GraphQLSchema, { operation, fragments }: HostOperation): string {
  const kept = new Map<string, FragmentDefinitionNode>();
  const variables = new Set<string>();

  function pruned<Node extends ASTNode>(definition: Node): Node {
    const types = new TypeInfo(schema);
    const isForeign = (condition: NamedTypeNode | undefined) =>
      condition && !schema.getType(condition.name.value);
    return visit(
      definition,
      visitWithTypeInfo(types, {
        VariableDefinition: () => false,
        Directive: ({ name }) => (name.value === "skip" || name.value === "include" ? undefined : null),
        Field: ({ name }) =>
          types.getFieldDef() && !/^__(schema|type)$/.test(name.value) ? undefined : null,
        InlineFragment: ({ typeCondition }) => (isForeign(typeCondition) ? null : undefined),
        FragmentSpread({ name: { value: name } }) {
          if (isForeign(fragments[name]!.typeCondition)) return null;
          if (!kept.has(name)) kept.set(name, pruned(fragments[name]!));
          return undefined;
        },
        Variable: ({ name }) => void variables.add(name.value),
        SelectionSet: {
          leave: (set): SelectionSetNode | undefined =>
            set.selections.length === 0 || isAbstractType(types.getParentType())
              ? { ...set, selections: [...set.selections, TYPE_FIELD] }
              : undefined,
        },
      }),
    );
  }

  const own = pruned(operation);
  const variableDefinitions = own.variableDefinitions
    ?.filter(({ variable }) => variables.has(variable.name.value))
    .map((definition) => ({ ...definition, directives: [] }));
  return print({ kind: Kind.DOCUMENT, definitions: [{ ...own, variableDefinitions }, ...kept.values()] });
}

/** The fields of the host's own document that stand at a path of the result. */
export function nodesAt(
  { operation, fragments }: HostOperation,
  path: readonly (string | number)[],
): FieldNode[] {
  const fieldsIn = (set: SelectionSetNode | undefined): FieldNode[] =>
    (set?.selections ?? []).flatMap((selection) => {
      if (selection.kind === Kind.FIELD) return [selection];
      const fragment = selection.kind === Kind.FRAGMENT_SPREAD ? fragments[selection.name.value] : selection;
      return fieldsIn(fragment?.selectionSet);
    });

  let nodes: FieldNode[] = [];
  let sets: (SelectionSetNode | undefined)[] = [operation.selectionSet];
  for (const key of path.filter((step) => typeof step === "string")) {
    nodes = [...new Set(sets.flatMap(fieldsIn))].filter(({ alias, name }) => (alias ?? name).value === key);
    sets = nodes.map(({ selectionSet }) => selectionSet);
  }
  return nodes;
}
