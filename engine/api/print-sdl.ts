import {
  isEnumType,
  Kind,
  parse,
  print,
  printSchema,
  visit,
  type ASTNode,
  type ConstDirectiveNode,
  type GraphQLObjectType,
  type GraphQLSchema,
  type NameNode,
} from "graphql";

type Part = { readonly extensions: Readonly<Record<string, unknown>> };
type Decorated = ASTNode & { readonly name: NameNode; readonly directives?: readonly ConstDirectiveNode[] };

const DECORATED: readonly Kind[] = [
  Kind.OBJECT_TYPE_DEFINITION,
  Kind.INTERFACE_TYPE_DEFINITION,
  Kind.UNION_TYPE_DEFINITION,
  Kind.ENUM_TYPE_DEFINITION,
  Kind.INPUT_OBJECT_TYPE_DEFINITION,
  Kind.SCALAR_TYPE_DEFINITION,
  Kind.FIELD_DEFINITION,
  Kind.INPUT_VALUE_DEFINITION,
  Kind.ENUM_VALUE_DEFINITION,
];

/**
 * An API as SDL, with the uses of the schema's own directives, which graphql-js leaves out. `added` gives further
 * directives for a part, by its names: a type's, then a field's.
 */
export function printSdl(
  schema: GraphQLSchema,
  added: (names: readonly string[]) => readonly ConstDirectiveNode[] = () => [],
): string {
  const names: string[] = [];
  const document = visit(parse(printSchema(schema), { noLocation: true }), {
    enter(node) {
      if (node.kind === Kind.DIRECTIVE_DEFINITION) return false;
      if (DECORATED.includes(node.kind)) names.push((node as Decorated).name.value);
      return undefined;
    },
    leave(node) {
      if (!DECORATED.includes(node.kind)) return undefined;
      const carried = (partAt(schema, names).extensions.directives ?? []) as readonly ConstDirectiveNode[];
      const declared = carried.filter(({ name }) => schema.getDirective(name.value));
      const directives = [...((node as Decorated).directives ?? []), ...declared, ...added(names)];
      names.pop();
      return { ...node, directives };
    },
  });
  return `${print(document)}\n`;
}

function partAt(schema: GraphQLSchema, [typeName, member, argument]: readonly string[]): Part {
  const type = schema.getType(typeName!)!;
  if (member === undefined) return type;
  if (isEnumType(type)) return type.getValue(member)!;
  const field = (type as GraphQLObjectType).getFields()[member]!;
  return argument === undefined ? field : field.args.find(({ name }) => name === argument)!;
}
