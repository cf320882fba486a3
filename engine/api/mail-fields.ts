import { GraphQLBoolean, GraphQLString, type GraphQLFieldConfigArgumentMap } from "graphql";
import { COOKIE_ARGUMENT, emailArgument, loginType, text, type Builder } from "./login-type.ts";
import { nonNull, type FieldConfig } from "./type-registry.ts";

// The mutations of `@accounts` that send a code by mail, each with the one that takes its code.

const code = text("From the mail. It serves once.");

const done = (description: string, args: GraphQLFieldConfigArgumentMap): FieldConfig => ({
  type: nonNull(GraphQLBoolean),
  args,
  description,
});

const request =
  (taker: string): Builder =>
  (registry) =>
    done(
      `Mails a code for \`${taker}\`. It is true whether or not the email has an account.`,
      emailArgument(registry),
    );

export const MAIL_MUTATIONS = {
  requestVerification: request("verifyEmail"),
  verifyEmail: () =>
    done("Verifies the email that a code was sent to.", {
      code,
      password: { type: GraphQLString, description: "Needed unless the caller is logged in to the account." },
    }),
  requestPasswordReset: request("resetPassword"),
  resetPassword: () =>
    done("Gives an account a new password, and ends all of its logins.", {
      code,
      newPassword: text("Of 8 to 256 characters."),
      keepPasskeysAndProviders: {
        type: GraphQLBoolean,
        description: "Without it they are removed, since whoever had the old password may have added one.",
      },
    }),
  requestLoginCode: request("logInWithCode"),
  logInWithCode: (registry) => ({
    type: nonNull(loginType(registry)),
    args: { ...emailArgument(registry), code, ...COOKIE_ARGUMENT },
    description: "Logs in by a mailed code.",
  }),
  requestEmailChange: (registry) =>
    done("Mails a code for `changeEmail` to the caller's new address, and tells the old one.", {
      newEmail: { ...emailArgument(registry).email!, description: "The address to move to." },
      password: { type: GraphQLString, description: "Needed if the account has one." },
    }),
  changeEmail: () =>
    done("Moves the caller's account to its new email, and ends their other logins.", { code }),
} satisfies Record<string, Builder>;
