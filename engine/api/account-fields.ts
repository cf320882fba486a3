import { GraphQLBoolean } from "graphql";
import { COOKIE_ARGUMENT, emailArgument, loginType, text, type Builder } from "./login-type.ts";
import { MAIL_MUTATIONS } from "./mail-fields.ts";
import { PROVIDER_MUTATIONS, PROVIDER_QUERIES } from "./provider-fields.ts";
import { objectType } from "./row-types.ts";
import { signUpInput } from "./sign-up-input.ts";
import { nonNull, type FieldConfig, type TypeRegistry } from "./type-registry.ts";

// The root fields that `@accounts` adds. Each is open to every caller, and a flow of the same name answers it.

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
  changePassword: (registry) => ({
    type: nonNull(loginType(registry)),
    args: {
      oldPassword: text("The present password."),
      newPassword: text("Of 8 to 256 characters."),
      ...COOKIE_ARGUMENT,
    },
    description: "Changes the caller's password, ends all of their logins, and gives a new one.",
  }),
  ...MAIL_MUTATIONS,
  ...PROVIDER_MUTATIONS,
} satisfies Record<string, Builder>;

/** Those besides `me`, which is planned like any other read. */
export const ACCOUNT_QUERIES = PROVIDER_QUERIES;

const BUILDERS = { ...ACCOUNT_QUERIES, ...ACCOUNT_MUTATIONS };

export type FlowName = keyof typeof BUILDERS;

export function accountField(registry: TypeRegistry, name: FlowName | "me"): FieldConfig | undefined {
  const accounts = registry.model.accounts!;
  if (name !== "me") return (BUILDERS[name] as Builder)(registry, accounts);
  return {
    type: objectType(registry, accounts.type),
    description: "The caller's account, if they have one.",
  };
}
