import {
  GraphQLBoolean,
  GraphQLObjectType,
  GraphQLString,
  type GraphQLFieldConfig,
  type GraphQLFieldConfigArgumentMap,
} from "graphql";
import type { Accounts } from "../../schema/model.ts";
import { builtInScalar, builtInScalars } from "../../schema/scalars/built-in.ts";
import { leafType } from "./leaf-types.ts";
import { objectType } from "./row-types.ts";
import { nonNull, type TypeRegistry } from "./type-registry.ts";
import { signUpInput } from "./write-inputs.ts";

// The root fields that `@accounts` adds. Each is open to every caller, and a flow of the same name answers it.

type FieldConfig = GraphQLFieldConfig<unknown, unknown>;
type Builder = (registry: TypeRegistry, accounts: Accounts) => FieldConfig | undefined;

const text = (description: string) => ({ type: nonNull(GraphQLString), description });

/** For each field that starts a login. */
export const COOKIE_ARGUMENT: GraphQLFieldConfigArgumentMap = {
  cookie: { type: GraphQLBoolean, description: "Keeps the login in an HttpOnly cookie, in place of tokens." },
};

export const ACCOUNT_MUTATIONS = {
  signUp: (registry, accounts) =>
    accounts.signUp
      ? {
          type: nonNull(loginType(registry)),
          args: {
            input: { type: nonNull(signUpInput(registry, accounts)), description: "The account's fields." },
            password: text("Of 8 to 256 characters."),
            ...COOKIE_ARGUMENT,
          },
          description: "Makes an account, and logs it in.",
        }
      : undefined,
  logIn: (registry) => ({
    type: nonNull(loginType(registry)),
    args: { ...emailArgument(registry), password: text("The account's password."), ...COOKIE_ARGUMENT },
    description: "Logs in by a password.",
  }),
  refreshLogin: (registry) => ({
    type: nonNull(loginType(registry)),
    args: { refreshToken: text("It serves once. Using it again ends the login.") },
    description: "Trades a refresh token for new tokens.",
  }),
  logOut: () => ({
    type: nonNull(GraphQLBoolean),
    args: { everywhere: { type: GraphQLBoolean, description: "Ends all of the account's logins." } },
    description: "Ends the caller's login. False if there was none.",
  }),
  changePassword: () => ({
    type: nonNull(GraphQLBoolean),
    args: { oldPassword: text("The present password."), newPassword: text("Of 8 to 256 characters.") },
    description: "Changes the caller's password, and ends their other logins.",
  }),
} satisfies Record<string, Builder>;

export type AccountMutation = keyof typeof ACCOUNT_MUTATIONS;

export function accountField(registry: TypeRegistry, name: AccountMutation | "me"): FieldConfig | undefined {
  const accounts = registry.model.accounts!;
  if (name !== "me") return (ACCOUNT_MUTATIONS[name] as Builder)(registry, accounts);
  return {
    type: objectType(registry, accounts.type),
    description: "The caller's account, if they have one.",
  };
}

export function emailArgument(registry: TypeRegistry): GraphQLFieldConfigArgumentMap {
  return {
    email: { type: nonNull(leafType(registry, builtInScalar("Email")!)), description: "In any case." },
  };
}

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
  return registry.once(
    registry.names.fixed("Login"),
    (name) => new GraphQLObjectType({ name, description, fields }),
  );
}
