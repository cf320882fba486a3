import {
  GraphQLID,
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLObjectType,
  GraphQLUnionType,
  isEqualType,
  isTypeSubTypeOf,
  Kind,
  type GraphQLCompositeType,
  type GraphQLFieldConfig,
  type GraphQLNamedOutputType,
  type GraphQLNamedType,
  type GraphQLSchema,
} from "graphql";
import type {
  AbstractType,
  Composite,
  EmbeddedType,
  EnumType,
  Scalar,
  RelationField,
  StoredField,
  StoredType,
} from "../../schema/model.ts";
import { builtInScalar } from "../../schema/scalars/built-in.ts";
import { carried, listOf, nonNull, nonNullIf, type Catalog, type OutputField } from "./catalog.ts";
import { declaredField, declaredType } from "./declared-types.ts";
import { fileType } from "./file-types.ts";
import { leafType } from "./leaf-types.ts";
import { outputMembers, type OutputMember } from "./members.ts";
import { filterArgument, groupArguments, listArguments, pageArguments } from "./read-arguments.ts";
import { aggregateType, canGroup, connectionType, groupType } from "./result-types.ts";

type FieldConfig = GraphQLFieldConfig<unknown, unknown>;

const NODE_ID: FieldConfig = {
  type: nonNull(GraphQLID),
  description: "An opaque id, unique across all types, for `node`.",
};

export function objectType(catalog: Catalog, type: StoredType | EmbeddedType): GraphQLObjectType {
  return catalog.once(
    type.name,
    (name) =>
      new GraphQLObjectType({
        name,
        ...carried(type, type.kind === "stored" ? `A stored ${name}.` : `An embedded ${name}.`),
        interfaces: () => [...(isNode(type) ? [nodeInterface(catalog)] : []), ...interfacesOf(catalog, type)],
        fields: () => Object.fromEntries(fieldsOf(catalog, type)),
      }),
  );
}

export function compositeType(catalog: Catalog, type: Composite): GraphQLCompositeType {
  if (type.kind === "stored" || type.kind === "embedded") return objectType(catalog, type);
  return catalog.once(type.name, (name): GraphQLCompositeType => {
    const named = {
      name,
      ...carried(type, `One of ${type.members.map((member) => member.name).join(", ") || "several types"}.`),
    };
    if (type.kind === "interface") {
      const fields = () => Object.fromEntries(sharedFields(catalog, type));
      return new GraphQLInterfaceType({ ...named, interfaces: () => interfacesOf(catalog, type), fields });
    }
    const members = type.members.filter((member) => catalog.readable(member));
    return new GraphQLUnionType({
      ...named,
      types: () => (members.length > 0 ? members : type.members).map((member) => objectType(catalog, member)),
    });
  });
}

/** A type whose own field is called `nodeId` has the generated one under another name, so it is no Node. */
export function isNode(type: Composite): boolean {
  return outputMembers(type).get("nodeId")?.kind === "nodeId";
}

export function nodeInterface(catalog: Catalog): GraphQLInterfaceType {
  const description = "A row that `node` can find.";
  return catalog.once(
    catalog.names.fixed("Node"),
    (name) => new GraphQLInterfaceType({ name, description, fields: { nodeId: NODE_ID } }),
  );
}

/** The type that the schema means by a name. */
export function namedType(catalog: Catalog, name: string): GraphQLNamedType {
  const { types, embedded, abstracts, enums, scalars, definitions } = catalog.model;
  const composite = types.get(name) ?? embedded.get(name) ?? abstracts.get(name);
  if (composite) return compositeType(catalog, composite);

  const declared = definitions.find(
    (node) => node.kind !== Kind.DIRECTIVE_DEFINITION && node.name.value === name,
  );
  const leaf = enums.get(name) ?? scalars.get(name) ?? (declared ? undefined : builtInScalar(name));
  if (leaf) return leafType(catalog, leaf);
  if (!declared || declared.kind === Kind.DIRECTIVE_DEFINITION) return nodeInterface(catalog);
  return catalog.once(name, () => declaredType(declared, (inner) => namedType(catalog, inner)));
}

function valueType(catalog: Catalog, type: Scalar | EnumType): GraphQLNamedOutputType {
  return type.kind === "scalar" && type.file ? fileType(catalog) : leafType(catalog, type);
}

function interfacesOf(catalog: Catalog, type: Composite): GraphQLInterfaceType[] {
  return type.interfaces
    .filter((each) => sharedFields(catalog, each).length > 0)
    .map((each) => compositeType(catalog, each) as GraphQLInterfaceType);
}

function fieldsOf(catalog: Catalog, type: Composite): OutputField[] {
  // A caller who may write a type but not read it still needs something to select.
  const readable = catalog.readable(type);
  return [...outputMembers(type)].flatMap(([name, member]): OutputField[] => {
    if (member.kind !== "nodeId" && !catalog.shows(member.field)) return [];
    if (
      !readable &&
      member.kind !== "nodeId" &&
      !(type as StoredType).key?.fields.includes(member.field as StoredField)
    )
      return [];
    const config = fieldConfig(catalog, member);
    return config ? [[name, config]] : [];
  });
}

/** An interface keeps the fields and arguments that all of its implementations have. */
function sharedFields(catalog: Catalog, type: AbstractType): OutputField[] {
  const { types, embedded } = catalog.model;
  const implementations = [...types.values(), ...embedded.values()]
    .filter((each) => each.interfaces.includes(type) && catalog.readable(each))
    .map((each) => new Map(fieldsOf(catalog, each)));
  const withoutSubtypes = { isSubType: () => false } as unknown as GraphQLSchema;

  return fieldsOf(catalog, type).flatMap(([name, config]): OutputField[] => {
    const theirs = implementations.map((fields) => fields.get(name));
    const fits = (other: FieldConfig | undefined): boolean =>
      other !== undefined &&
      (type.fields.has(name) || isTypeSubTypeOf(withoutSubtypes, other.type, config.type));
    if (!theirs.every(fits)) return [];
    const args = Object.entries(config.args ?? {}).filter(([argument, { type: input }]) =>
      theirs.every((other) => other!.args?.[argument] && isEqualType(other!.args[argument].type, input)),
    );
    return [[name, { ...config, args: Object.fromEntries(args) }]];
  });
}

function fieldConfig(catalog: Catalog, member: OutputMember): FieldConfig | undefined {
  if (member.kind === "nodeId") return NODE_ID;
  if (member.kind !== "field") return companion(catalog, member.kind, member.field);

  const { field } = member;
  if (field.kind === "resolved") {
    return {
      ...declaredField(field.definition, (name) => namedType(catalog, name)),
      ...carried(field, `The ${field.name}, from a hook.`),
    };
  }
  const inner = field.kind === "relation" ? field.target : field.type;
  const item: GraphQLNamedOutputType =
    inner.kind === "scalar" || inner.kind === "enum"
      ? valueType(catalog, inner)
      : compositeType(catalog, inner);
  const type = nonNullIf(
    field.required,
    field.list ? new GraphQLList(nonNullIf(field.itemsRequired, item)) : item,
  );
  const config = { type, ...carried(field, `The ${field.name} of this ${field.owner.name}.`) };

  if (field.kind === "value" || (field.required && !field.list)) return config;
  return {
    ...config,
    args: field.list ? listArguments(catalog, field.target) : filterArgument(catalog, field.target),
  };
}

function companion(
  catalog: Catalog,
  kind: "page" | "aggregate" | "group",
  field: RelationField,
): FieldConfig | undefined {
  const target = field.target as StoredType;
  const rowType = (type: StoredType): GraphQLObjectType => objectType(catalog, type);
  switch (kind) {
    case "page":
      return {
        type: nonNull(connectionType(catalog, target, rowType, field)),
        args: pageArguments(catalog, target),
        description: `A page of ${field.name}.`,
      };
    case "aggregate":
      return {
        type: nonNull(aggregateType(catalog, target)),
        args: listArguments(catalog, target),
        description: `Totals over ${field.name}.`,
      };
    case "group":
      if (!canGroup(catalog, target)) return undefined;
      return {
        type: nonNull(listOf(groupType(catalog, target, rowType))),
        args: groupArguments(catalog, target),
        description: `Groups of ${field.name}, with their totals.`,
      };
  }
}
