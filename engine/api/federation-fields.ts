import { GraphQLList, GraphQLObjectType, GraphQLScalarType, GraphQLString, GraphQLUnionType } from "graphql";
import type { StoredType } from "../../schema/model.ts";
import { listOf, nonNull, type FieldConfig, type TypeRegistry } from "./type-registry.ts";
import { objectType } from "./row-types.ts";

/** The root fields that Apollo Federation asks of a subgraph. A prefix never changes their names. */
export const FEDERATION_FIELDS = ["_service", "_entities"] as const;

export type FederationField = (typeof FEDERATION_FIELDS)[number];

export function federationField(registry: TypeRegistry, name: FederationField): FieldConfig | undefined {
  if (name === "_service") {
    const sdl = { type: nonNull(GraphQLString), description: "The subgraph's schema, with its keys." };
    const type = new GraphQLObjectType({ name: "_Service", description: "A subgraph.", fields: { sdl } });
    return { type: nonNull(type), description: "This subgraph, for a gateway to compose." };
  }

  const types = [...registry.model.types.values()].filter(
    (type) => isResolvable(type) && registry.readable(type),
  );
  if (types.length === 0) return undefined;
  const entity = new GraphQLUnionType({
    name: "_Entity",
    description: "A row of any stored type.",
    types: () => types.map((type) => objectType(registry, type)),
  });
  const any = new GraphQLScalarType({ name: "_Any", description: "A __typename and the fields of a key." });
  return {
    type: nonNull(new GraphQLList(entity)),
    args: { representations: { type: nonNull(listOf(any)), description: "The rows that are wanted." } },
    description: "Rows by their keys, for a gateway. One that is missing or hidden is null.",
  };
}

/** Whether other subgraphs can name the type's rows. */
export function isEntity(type: StoredType): boolean {
  return (
    !type.historyOf &&
    type.key.fields.length > 0 &&
    type.key.fields.every(
      (field) =>
        field.visible.result &&
        (field.kind === "value" || (field.target.kind === "stored" && isEntity(field.target))),
    )
  );
}

/** `_entities` does what `get…` does, so it goes where that is taken away. */
export function isResolvable(type: StoredType): boolean {
  return isEntity(type) && type.operations.get;
}
