import {
  getNamedType,
  getNullableType,
  isInputObjectType,
  isListType,
  Kind,
  TypeInfo,
  visit,
  visitWithTypeInfo,
  type DocumentNode,
  type GraphQLInputType,
  type TypeNode,
} from "graphql";
import { namedTypeOf, shapeOf } from "../../../schema/declarations.ts";
import type { Api } from "../../api/api.ts";

/** Sudograph does not check a variable's type against its place, and its own examples give an `ID` as a `String`. */
const INTERCHANGEABLE = ["String", "ID", "JSON"];

/**
 * Gives each variable the API's name for its type, where the operation uses the schema's, as in `$at: Date`. A
 * document that is valid as it stands is never changed.
 */
export function withApiTypes(
  document: DocumentNode,
  { model, lazySchema: schema, registry }: Api,
): DocumentNode {
  const { scalars, sudograph } = model.spellings;
  if (scalars.size === 0 && !sudograph) return document;
  const renamed = new Map<string, string>(sudograph ? [["UpdateBlobInput", "Blob"]] : []);
  for (const [written, scalar] of scalars) {
    if (scalar.file) continue;
    renamed.set(written, registry.names.scalar(scalar));
    renamed.set(`Read${written}Input`, registry.names.of(scalar, "filter"));
  }
  const written = document.definitions.flatMap((node) =>
    node.kind === Kind.OPERATION_DEFINITION ? (node.variableDefinitions ?? []) : [],
  );
  if (!written.some(({ type }) => sudograph ?? renamed.has(namedTypeOf(type).name.value))) return document;

  const places = new Map<string, GraphQLInputType[]>();
  const info = new TypeInfo(schema);
  visit(
    document,
    visitWithTypeInfo(info, {
      VariableDefinition: () => false,
      Variable({ name }) {
        const type = info.getInputType();
        if (type) places.set(name.value, [...(places.get(name.value) ?? []), type]);
      },
    }),
  );

  return visit(document, {
    VariableDefinition(node) {
      const name = namedTypeOf(node.type).name.value;
      const all = places.get(node.variable.name.value) ?? [];
      const wanted = all.map((type) => getNamedType(type).name);
      const [first] = wanted;
      const isAlias =
        renamed.has(name) &&
        (first === undefined ? !schema.getType(name) : wanted.includes(renamed.get(name)!));
      const isLoose = sudograph && [name, first].every((each) => INTERCHANGEABLE.includes(each!));
      const meant = wanted.includes(name) ? name : isAlias ? renamed.get(name)! : isLoose ? first! : name;
      // Sudograph's `order` is one object, and ours a list of them.
      const isItem =
        sudograph &&
        !shapeOf(node.type).list &&
        all.length > 0 &&
        all.every((type) => isListType(getNullableType(type)) && isInputObjectType(getNamedType(type)));
      if (meant === name && !isItem) return undefined;
      const type = named(node.type, meant);
      return { ...node, type: isItem && name.startsWith("Order") ? listOf(type) : type };
    },
  });
}

function named(type: TypeNode, name: string): TypeNode {
  if (type.kind === Kind.NAMED_TYPE) return { ...type, name: { ...type.name, value: name } };
  return { ...type, type: named(type.type, name) } as TypeNode;
}

function listOf(type: TypeNode): TypeNode {
  return {
    kind: Kind.LIST_TYPE,
    type: type.kind === Kind.NON_NULL_TYPE ? type : { kind: Kind.NON_NULL_TYPE, type },
  };
}
