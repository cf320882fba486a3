// For these types, run: engine generate schema.graphql --out generated
import type { Context, Hooks } from "./generated/hook-types.js";

async function sessionOf({ id }: { id: string }, ctx: Context) {
  return { token: await ctx.signToken({ sub: id }, { expiresIn: "7d" }), userId: id };
}

export default {
  Query: {
    // A key is enough: the engine reads the row, under the caller's rules.
    me: (_args, ctx) => ctx.auth?.sub,
  },

  Mutation: {
    async signUp(input, ctx) {
      // No rule lets anyone create a User, so this one write passes the rules.
      const { data, errors } = await ctx.execute(
        `mutation ($input: CreateUserInput) { createUser(input: $input) { id } }`,
        { input },
        { system: true },
      );
      if (errors) throw errors[0];
      return sessionOf(data.createUser[0], ctx);
    },

    async logIn({ email, password }, ctx) {
      const user = await ctx.verifyPassword("User", { email }, password);
      if (!user) throw new Error("The email or the password is wrong.");
      return sessionOf(user, ctx);
    },
  },

  Note: {
    beforeCreate: (input) => ({ ...input, text: input.text.trim() }),
    fields: { words: ({ text }) => text.match(/\S+/g)?.length ?? 0 },
  },
} satisfies Hooks;
