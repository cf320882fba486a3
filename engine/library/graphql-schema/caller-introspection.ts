import { __Type, SchemaMetaFieldDef, TypeMetaFieldDef, type GraphQLSchema } from "graphql";

type SchemaFor = (context: unknown) => GraphQLSchema;

const narrowed = new WeakMap<GraphQLSchema, SchemaFor>();
let wrapped = false;

/**
 * Has introspection of a schema answered from the part of it that each caller could use. A schema has no resolvers of
 * its own for that, so those of graphql-js are wrapped. For every other schema they do as before.
 */
export function introspectByCaller(schema: GraphQLSchema, schemaFor: SchemaFor): void {
  narrowed.set(schema, schemaFor);
  if (wrapped) return;
  wrapped = true;
  for (const field of [SchemaMetaFieldDef, TypeMetaFieldDef, __Type.getFields().possibleTypes!]) {
    const resolve = field.resolve!;
    field.resolve = (source, args, context, info) => {
      const visible = narrowed.get(info.schema)?.(context);
      return resolve(source, args, context, visible ? { ...info, schema: visible } : info);
    };
  }
}
