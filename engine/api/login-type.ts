import {
  GraphQLBoolean,
  GraphQLObjectType,
  GraphQLString,
  type GraphQLFieldConfigArgumentMap,
} from "graphql";
import type { Accounts } from "../../schema/model.ts";
import { builtInScalar, builtInScalars } from "../../schema/scalars/built-in.ts";
import { leafType } from "./leaf-types.ts";
import { objectType } from "./row-types.ts";
import { nonNull, type FieldConfig, type TypeRegistry } from "./type-registry.ts";

export type Builder = (registry: TypeRegistry, accounts: Accounts) => FieldConfig | undefined;

export const text = (description: string) => ({ type: nonNull(GraphQLString), description });

/** For each field that starts a login. */
export const COOKIE_ARGUMENT: GraphQLFieldConfigArgumentMap = {
  cookie: { type: GraphQLBoolean, description: "Keeps the login in an HttpOnly cookie, in place of tokens." },
};

export function loginType(registry: TypeRegistry): GraphQLObjectType {
  const fields = () => ({
    token: { type: GraphQLString, description: "For `Authorization: Bearer`. Null with a cookie." },
    refreshToken: { type: GraphQLString, description: "For `refreshLogin`. Null with a cookie." },
    expiresAt: {
      type: leafType(registry, builtInScalars.DateTime),
      description: "When the token or the cookie stops working.",
    },
    account: {
      type: objectType(registry, registry.model.accounts!.type),
      description: "The account, read as the new caller.",
    },
  });
  const description = "A login. All of it is null where the account must first verify its email.";
  return registry.fixedObject("Login", description, fields);
}

export function emailArgument(registry: TypeRegistry): GraphQLFieldConfigArgumentMap {
  return {
    email: { type: nonNull(leafType(registry, builtInScalar("Email")!)), description: "In any case." },
  };
}
