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
import {
  carried,
  listOf,
  neverEmpty,
  nonNull,
  nonNullIf,
  type FieldConfig,
  type OutputField,
  type TypeRegistry,
} from "./type-registry.ts";
import { declaredField, declaredType } from "./declared-types.ts";
import { fileType } from "./file-types.ts";
import { leafType } from "./leaf-types.ts";
import { outputMembers, type OutputMember } from "./members.ts";
import { DEPTH, filterArgument, groupArguments, listArguments, pageArguments } from "./read-arguments.ts";
import { aggregateType, canGroup, connectionType, groupType } from "./result-types.ts";
import { bytesArguments } from "./sudograph.ts";

const NODE_ID: FieldConfig = {
  type: nonNull(GraphQLID),
  description: "An opaque id, unique across all types, for `node`.",
};

export function objectType(registry: TypeRegistry, type: StoredType | EmbeddedType): GraphQLObjectType {
  return registry.once(
    type.name,
    (name) =>
      new GraphQLObjectType({
        name,
        ...carried(type, type.kind === "stored" ? `A stored ${name}.` : `An embedded ${name}.`),
        interfaces: () => [
          ...(isNode(type) ? [nodeInterface(registry)] : []),
          ...interfacesOf(registry, type),
        ],
        fields: () => neverEmpty(fieldsOf(registry, type)),
      }),
  );
}

export function compositeType(registry: TypeRegistry, type: Composite): GraphQLCompositeType {
  if (type.kind === "stored" || type.kind === "embedded") return objectType(registry, type);
  return registry.once(type.name, (name): GraphQLCompositeType => {
    const named = {
      name,
      ...carried(type, `One of ${type.members.map((member) => member.name).join(", ") || "several types"}.`),
    };
    if (type.kind === "interface") {
      const fields = () => neverEmpty(sharedFields(registry, type));
      return new GraphQLInterfaceType({ ...named, interfaces: () => interfacesOf(registry, type), fields });
    }
    const members = type.members.filter((member) => registry.readable(member));
    return new GraphQLUnionType({
      ...named,
      types: () =>
        (members.length > 0 ? members : type.members).map((member) => objectType(registry, member)),
    });
  });
}

/** A type whose own field is called `nodeId` has the generated one under another name, so it is no Node. */
export function isNode(type: Composite): boolean {
  return outputMembers(type).get("nodeId")?.kind === "nodeId";
}

export function nodeInterface(registry: TypeRegistry): GraphQLInterfaceType {
  const description = "A row that `node` can find.";
  return registry.once(
    registry.names.fixed("Node"),
    (name) => new GraphQLInterfaceType({ name, description, fields: { nodeId: NODE_ID } }),
  );
}

/** The type that the schema means by a name. */
export function namedType(registry: TypeRegistry, name: string): GraphQLNamedType {
  const { types, embedded, abstracts, enums, scalars, definitions } = registry.model;
  const composite = types.get(name) ?? embedded.get(name) ?? abstracts.get(name);
  if (composite) return compositeType(registry, composite);

  const declared = definitions.find(
    (node) => node.kind !== Kind.DIRECTIVE_DEFINITION && node.name.value === name,
  );
  const leaf = enums.get(name) ?? scalars.get(name) ?? (declared ? undefined : builtInScalar(name));
  if (leaf) return leafType(registry, leaf);
  if (!declared || declared.kind === Kind.DIRECTIVE_DEFINITION) return nodeInterface(registry);
  return registry.once(name, () => declaredType(declared, (inner) => namedType(registry, inner)));
}

function valueType(registry: TypeRegistry, type: Scalar | EnumType): GraphQLNamedOutputType {
  return type.kind === "scalar" && type.file ? fileType(registry) : leafType(registry, type);
}

function interfacesOf(registry: TypeRegistry, type: Composite): GraphQLInterfaceType[] {
  return type.interfaces
    .filter((each) => sharedFields(registry, each).length > 0)
    .map((each) => compositeType(registry, each) as GraphQLInterfaceType);
}

function fieldsOf(registry: TypeRegistry, type: Composite): OutputField[] {
  // A caller who may write a type but not read it still needs something to select.
  const readable = registry.readable(type);
  return [...outputMembers(type, registry.audience.system)].flatMap(([name, member]): OutputField[] => {
    if (member.kind !== "nodeId" && !registry.shows(member.field)) return [];
    if (
      !readable &&
      member.kind !== "nodeId" &&
      !(type as StoredType).key?.fields.includes(member.field as StoredField)
    )
      return [];
    const config = fieldConfig(registry, member);
    return config ? [[name, config]] : [];
  });
}

/** An interface keeps the fields and arguments that all of its implementations have. */
function sharedFields(registry: TypeRegistry, type: AbstractType): OutputField[] {
  const { types, embedded } = registry.model;
  const implementations = [...types.values(), ...embedded.values()]
    .filter((each) => each.interfaces.includes(type) && registry.readable(each))
    .map((each) => new Map(fieldsOf(registry, each)));
  const withoutSubtypes = { isSubType: () => false } as unknown as GraphQLSchema;

  return fieldsOf(registry, type).flatMap(([name, config]): OutputField[] => {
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

function fieldConfig(registry: TypeRegistry, member: OutputMember): FieldConfig | undefined {
  if (member.kind === "nodeId") return NODE_ID;
  if (member.deep) return deepField(registry, member.kind, member.field as RelationField);
  if (member.kind !== "field")
    return companion(registry, member.kind, member.field.target, member.field.name, member.field);

  const { field } = member;
  if (field.kind === "resolved") {
    return {
      ...declaredField(field.definition, (name) => namedType(registry, name)),
      ...carried(
        field,
        field.matches
          ? `Whether the row is ${field.name}, for the caller.`
          : `The ${field.name}, from a hook.`,
      ),
    };
  }
  const inner = field.kind === "relation" ? field.target : field.type;
  const item: GraphQLNamedOutputType =
    inner.kind === "scalar" || inner.kind === "enum"
      ? valueType(registry, inner)
      : compositeType(registry, inner);
  const type = nonNullIf(
    field.required,
    field.list ? new GraphQLList(nonNullIf(field.itemsRequired, item)) : item,
  );
  const config = { type, ...carried(field, `The ${field.name} of this ${field.owner.name}.`) };

  if (field.kind === "value") return { ...config, args: bytesArguments(registry, field) };
  if (field.required && !field.list) return config;
  return {
    ...config,
    args: field.list ? listArguments(registry, field.target) : filterArgument(registry, field.target),
  };
}

function deepField(
  registry: TypeRegistry,
  kind: "field" | "page" | "aggregate" | "group",
  { name, target }: RelationField,
): FieldConfig | undefined {
  const config: FieldConfig | undefined =
    kind === "field"
      ? {
          type: nonNull(listOf(compositeType(registry, target))),
          args: listArguments(registry, target),
          description: `The rows reached by following ${name} once or more. With no order, the nearest come first.`,
        }
      : companion(registry, kind, target, `${name}_deep`);
  return config && { ...config, args: { ...config.args, ...DEPTH } };
}

/** `field` is the to-many, unless the rows are those of a path, which has no one link. */
function companion(
  registry: TypeRegistry,
  kind: "page" | "aggregate" | "group",
  target: StoredType | AbstractType,
  name: string,
  field?: RelationField,
): FieldConfig | undefined {
  const rowType = (type: Composite): GraphQLCompositeType => compositeType(registry, type);
  switch (kind) {
    case "page":
      return {
        type: nonNull(connectionType(registry, target, rowType, field)),
        args: pageArguments(registry, target),
        description: `A page of ${name}.`,
      };
    case "aggregate":
      return {
        type: nonNull(aggregateType(registry, target)),
        args: listArguments(registry, target),
        description: `Totals over ${name}.`,
      };
    case "group":
      if (!canGroup(registry, target)) return undefined;
      return {
        type: nonNull(listOf(groupType(registry, target, rowType))),
        args: groupArguments(registry, target),
        description: `Groups of ${name}, with their totals.`,
      };
  }
}
