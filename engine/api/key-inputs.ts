import { GraphQLEnumType, type GraphQLInputObjectType, type GraphQLLeafType } from "graphql";
import type { EnumType, Scalar, StoredField, StoredType } from "../../schema/model.ts";
import { nonNullIf, type TypeRegistry, type InputField } from "./type-registry.ts";
import { leafType } from "./leaf-types.ts";
import { uniqueKeys } from "./members.ts";

/** The key's scalar, or an object of its fields where it is composite. */
export function keyType(registry: TypeRegistry, type: StoredType): GraphQLLeafType | GraphQLInputObjectType {
  const [only, ...others] = type.key.fields;
  if (others.length === 0) return namingType(registry, only!);
  return registry.dataInput(type, "key", `The key of one ${type.name}.`, () => keyFields(registry, type));
}

export function keyFields(registry: TypeRegistry, type: StoredType): InputField[] {
  return type.key.fields.map((field) => namingField(registry, field, true));
}

/** The fields of the key and of the unique groups, each optional. */
export function uniqueFields(registry: TypeRegistry, type: StoredType): InputField[] {
  const fields = new Set([...shownKeys(registry, type).values()].flatMap((group) => group.fields));
  return [...fields].map((field) => namingField(registry, field, false));
}

export function uniqueInput(registry: TypeRegistry, type: StoredType): GraphQLInputObjectType {
  const description = `Names one ${type.name}, by all the fields of its key or of one unique group.`;
  return registry.dataInput(type, "unique", description, () => uniqueFields(registry, type));
}

export function uniqueKeyEnum(registry: TypeRegistry, type: StoredType): GraphQLEnumType {
  return registry.once(registry.names.of(type, "uniqueKey"), (name) => {
    const values = [...shownKeys(registry, type)].map(
      ([value, { fields }]) =>
        [value, { description: `Matches on ${fields.map((field) => field.name).join(" and ")}.` }] as const,
    );
    return new GraphQLEnumType({
      name,
      description: `The key and the unique groups of ${type.name}.`,
      values: Object.fromEntries(values),
    });
  });
}

function shownKeys(registry: TypeRegistry, type: StoredType): ReturnType<typeof uniqueKeys> {
  const shown = (field: StoredField): boolean =>
    type.key.fields.includes(field) || registry.audience.may(field, "READ");
  return new Map([...uniqueKeys(type)].filter(([, { fields }]) => fields.every(shown)));
}

function namingField(registry: TypeRegistry, field: StoredField, required: boolean): InputField {
  const description = `The ${field.kind === "relation" ? "key of the " : ""}${field.name} of the row.`;
  return [field.name, { type: nonNullIf(required, namingType(registry, field)), description }];
}

function namingType(registry: TypeRegistry, field: StoredField): GraphQLLeafType | GraphQLInputObjectType {
  return field.kind === "value"
    ? leafType(registry, field.type as Scalar | EnumType)
    : keyType(registry, field.target as StoredType);
}
