import { GraphQLBoolean, GraphQLID, GraphQLObjectType, GraphQLString } from "graphql";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import { leafType } from "./leaf-types.ts";
import { COOKIE_ARGUMENT, loginType, text, type Builder } from "./login-type.ts";
import { signUpInput } from "./sign-up-input.ts";
import { listOf, nonNull, type TypeRegistry } from "./type-registry.ts";

// The root fields of `@accounts` for logging in without a password: at a provider, or by a passkey.

const ANSWER = {
  flow: text("As `startProviderLogin` gave it."),
  url: text("The whole address that the provider sent the person back to."),
};

const ORIGIN = {
  origin: { type: GraphQLString, description: "The page's origin. It is needed where several are listed." },
};

export const PROVIDER_MUTATIONS = {
  startProviderLogin: (registry) => ({
    type: nonNull(providerLoginType(registry)),
    args: {
      provider: text("One of `loginProviders`."),
      redirectTo: text("The page to come back to, on a listed origin and as the provider has it registered."),
    },
    description: "Begins to log in at a provider, or to link one.",
  }),
  logInWithProvider: (registry, accounts) => ({
    type: nonNull(loginType(registry)),
    args: {
      ...ANSWER,
      ...(accounts.signUp && {
        input: {
          type: signUpInput(registry, accounts, "ProviderSignUpInput"),
          description: "The fields of a new account. It is not read for one that exists.",
        },
      }),
      ...COOKIE_ARGUMENT,
    },
    description: "Logs in whoever the provider has sent back, and makes their account if need be.",
  }),
  linkProvider: (registry) => ({
    type: nonNull(linkedProviderType(registry)),
    args: ANSWER,
    description: "Lets whoever the provider has sent back log in to the caller's account.",
  }),
  unlinkProvider: () => ({
    type: nonNull(GraphQLBoolean),
    args: { provider: text("The provider's name.") },
    description: "Takes a provider off the caller's account. False if it was not linked.",
  }),

  startPasskeyRegistration: (registry) => ({
    type: json(registry),
    args: ORIGIN,
    description: "Gives the options for `PublicKeyCredential.parseCreationOptionsFromJSON`.",
  }),
  addPasskey: (registry) => ({
    type: nonNull(passkeyType(registry)),
    args: {
      response: { type: json(registry), description: "What `navigator.credentials.create` gave." },
      name: { type: GraphQLString, description: "What its owner calls it." },
    },
    description: "Adds a passkey to the caller's account.",
  }),
  removePasskey: () => ({
    type: nonNull(GraphQLBoolean),
    args: { id: { type: nonNull(GraphQLID), description: "The passkey's id." } },
    description: "Takes a passkey off the caller's account. False if it has no such one.",
  }),
  startPasskeyLogin: (registry) => ({
    type: json(registry),
    args: ORIGIN,
    description: "Gives the options for `PublicKeyCredential.parseRequestOptionsFromJSON`.",
  }),
  logInWithPasskey: (registry) => ({
    type: nonNull(loginType(registry)),
    args: {
      response: { type: json(registry), description: "What `navigator.credentials.get` gave." },
      ...COOKIE_ARGUMENT,
    },
    description: "Logs in by a passkey.",
  }),
} satisfies Record<string, Builder>;

export const PROVIDER_QUERIES = {
  loginProviders: () => ({
    type: nonNull(listOf(GraphQLString)),
    description: "The names of the providers that one can log in with.",
  }),
  myProviders: (registry) => ({
    type: listOf(linkedProviderType(registry)),
    description: "The providers of the caller's account, if they have one.",
  }),
  myPasskeys: (registry) => ({
    type: listOf(passkeyType(registry)),
    description: "The passkeys of the caller's account, if they have one.",
  }),
} satisfies Record<string, Builder>;

const json = (registry: TypeRegistry) => nonNull(leafType(registry, builtInScalars.JSON));
const dateTime = (registry: TypeRegistry) => leafType(registry, builtInScalars.DateTime);

function providerLoginType(registry: TypeRegistry): GraphQLObjectType {
  return registry.fixedObject("ProviderLogin", "A login at a provider that has begun.", () => ({
    url: text("Where to send the person."),
    flow: text("A secret to keep in the browser until they are back. It serves once, within ten minutes."),
  }));
}

function linkedProviderType(registry: TypeRegistry): GraphQLObjectType {
  return registry.fixedObject("LinkedProvider", "A provider that an account can log in with.", () => ({
    provider: text("Its name."),
    email: { type: GraphQLString, description: "The address that it last gave." },
    createdAt: { type: nonNull(dateTime(registry)), description: "When it was linked." },
  }));
}

function passkeyType(registry: TypeRegistry): GraphQLObjectType {
  return registry.fixedObject("Passkey", "A passkey that an account can log in with.", () => ({
    id: { type: nonNull(GraphQLID), description: "The credential's id, in base64url." },
    name: { type: GraphQLString, description: "What its owner calls it." },
    createdAt: { type: nonNull(dateTime(registry)), description: "When it was added." },
    usedAt: { type: dateTime(registry), description: "When it last logged in." },
  }));
}
