import { GraphQLEnumType, type GraphQLInputObjectType, type GraphQLLeafType } from "graphql";
import type { EnumType, Scalar, StoredField, StoredType } from "../../schema/model.ts";
import { nonNullIf, type Catalog, type InputField } from "./catalog.ts";
import { leafType } from "./leaf-types.ts";
import { uniqueKeys } from "./members.ts";

/** The key's scalar, or an object of its fields where it is composite. */
export function keyType(catalog: Catalog, type: StoredType): GraphQLLeafType | GraphQLInputObjectType {
  const [only, ...others] = type.key.fields;
  if (others.length === 0) return namingType(catalog, only!);
  return catalog.dataInput(type, "key", `The key of one ${type.name}.`, () => keyFields(catalog, type));
}

export function keyFields(catalog: Catalog, type: StoredType): InputField[] {
  return type.key.fields.map((field) => namingField(catalog, field, true));
}

/** The fields of the key and of the unique groups, each optional. */
export function uniqueFields(catalog: Catalog, type: StoredType): InputField[] {
  const fields = new Set([...shownKeys(catalog, type).values()].flatMap((group) => group.fields));
  return [...fields].map((field) => namingField(catalog, field, false));
}

export function uniqueInput(catalog: Catalog, type: StoredType): GraphQLInputObjectType {
  const description = `Names one ${type.name}, by all the fields of its key or of one unique group.`;
  return catalog.dataInput(type, "unique", description, () => uniqueFields(catalog, type));
}

export function uniqueKeyEnum(catalog: Catalog, type: StoredType): GraphQLEnumType {
  return catalog.once(catalog.names.of(type, "uniqueKey"), (name) => {
    const values = [...shownKeys(catalog, type)].map(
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

function shownKeys(catalog: Catalog, type: StoredType): ReturnType<typeof uniqueKeys> {
  const shown = (field: StoredField): boolean =>
    type.key.fields.includes(field) || catalog.audience.may(field, "READ");
  return new Map([...uniqueKeys(type)].filter(([, { fields }]) => fields.every(shown)));
}

function namingField(catalog: Catalog, field: StoredField, required: boolean): InputField {
  const description = `The ${field.kind === "relation" ? "key of the " : ""}${field.name} of the row.`;
  return [field.name, { type: nonNullIf(required, namingType(catalog, field)), description }];
}

function namingType(catalog: Catalog, field: StoredField): GraphQLLeafType | GraphQLInputObjectType {
  return field.kind === "value"
    ? leafType(catalog, field.type as Scalar | EnumType)
    : keyType(catalog, field.target as StoredType);
}
