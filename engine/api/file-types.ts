import {
  GraphQLInt,
  GraphQLObjectType,
  GraphQLScalarType,
  GraphQLString,
  valueFromASTUntyped,
} from "graphql";
import type { Scalar } from "../../schema/model.ts";
import { DEFAULT_LIFE_SECONDS } from "../base/file-signature.ts";
import { nonNull, type TypeRegistry } from "./type-registry.ts";

export function fileType(registry: TypeRegistry): GraphQLObjectType {
  const fields = {
    name: { type: nonNull(GraphQLString), description: "The name that it was uploaded under." },
    contentType: { type: nonNull(GraphQLString), description: "Its media type, as the uploader gave it." },
    size: { type: nonNull(GraphQLInt), description: "Its length in bytes." },
    url: {
      type: nonNull(GraphQLString),
      description: "The path that serves its bytes, under the row's access rules.",
    },
    signedUrl: {
      type: nonNull(GraphQLString),
      description: "A path that serves these bytes to anyone who has it, with no header, until it expires.",
      args: {
        expiresIn: { type: GraphQLInt, defaultValue: DEFAULT_LIFE_SECONDS, description: "In seconds." },
      },
    },
  };
  return registry.fixedObject("File", "A stored file.", () => fields);
}

export function uploadType(registry: TypeRegistry, { parse }: Scalar): GraphQLScalarType {
  return registry.once(
    registry.names.fixed("Upload"),
    (name) =>
      new GraphQLScalarType({
        name,
        description: "A file of a multipart request, or an object of name, contentType and data in base64.",
        parseValue: parse,
        parseLiteral: (node, variables) => parse(valueFromASTUntyped(node, variables)),
      }),
  );
}
