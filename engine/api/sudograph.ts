import {
  GraphQLBoolean,
  GraphQLInt,
  GraphQLString,
  type GraphQLFieldConfigArgumentMap,
  type GraphQLInputType,
} from "graphql";
import type {
  Composite,
  EnumType,
  Model,
  Scalar,
  StoredField,
  StoredType,
  ValueField,
} from "../../schema/model.ts";
import { leafType } from "./leaf-types.ts";
import { listOf, nonNull, type FieldConfig, type InputField, type TypeRegistry } from "./type-registry.ts";

// What the API gains where the schema is Sudograph's.

export const INIT_FIELD: FieldConfig = {
  type: nonNull(GraphQLBoolean),
  description: "Does nothing, since every table is there from the start.",
};

export function initNames({ spellings, types }: Model): string[] {
  const stored = spellings.sudograph ? [...types.values()] : [];
  return stored.filter(({ historyOf }) => !historyOf).map(({ name }) => `init${name}`);
}

/** Whether `search` is a filter. On a type with `@search` fields it stays the words to look for. */
export function searchIsFilter({ spellings }: Model, type: Composite): boolean {
  return spellings.sudograph !== undefined && (type.kind !== "stored" || type.searched.length === 0);
}

export function isSudographBlob({ spellings }: Model, field: StoredField): boolean {
  return (
    spellings.sudograph !== undefined &&
    field.kind === "value" &&
    field.type.kind === "scalar" &&
    field.type.storage === "blob"
  );
}

export function bytesArguments({ model }: TypeRegistry, field: StoredField): GraphQLFieldConfigArgumentMap {
  if (!isSudographBlob(model, field)) return {};
  return {
    offset: { type: GraphQLInt, description: "Skips this many bytes first." },
    limit: { type: GraphQLInt, description: "At most this many bytes." },
  };
}

/** `id` or `ids`, for a type whose key is its `id`. */
export function idsFields(registry: TypeRegistry, { key, name }: StoredType): InputField[] | undefined {
  const [id, ...others] = key.fields;
  if (!registry.model.spellings.sudograph || others.length > 0 || id?.name !== "id" || id.kind !== "value")
    return undefined;
  const type = leafType(registry, (id as ValueField).type as Scalar | EnumType);
  return [
    ["id", { type, description: `The key of one ${name}.` }],
    ["ids", { type: listOf(type), description: "The keys of several." }],
  ];
}

/** The operators that look inside bytes, and inside the text of JSON. */
export function innerOperators(registry: TypeRegistry, type: Scalar | EnumType, list: boolean): InputField[] {
  if (!registry.model.spellings.sudograph || list || type.kind === "enum" || type.file) return [];
  const entry = (name: string, input: GraphQLInputType, description: string): InputField => [
    name,
    { type: input, description },
  ];
  if (type.storage === "json") return [entry("contains", GraphQLString, "Its JSON text holds this text.")];
  if (type.storage !== "blob") return [];
  const bytes = leafType(registry, type);
  return [
    entry("contains", bytes, "Holds these bytes."),
    entry("startsWith", bytes, "Starts with these bytes."),
    entry("endsWith", bytes, "Ends with these bytes."),
  ];
}
