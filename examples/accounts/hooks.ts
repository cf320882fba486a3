type Row = { id: string };
type Credentials = { email: string; password: string };

interface Context {
  auth?: { sub?: string } | null;
  execute(
    operation: string,
    variables?: object,
    options?: { auth: object },
  ): Promise<{ data: Record<string, Row[]>; errors?: { message: string }[] }>;
  verifyPassword(type: string, unique: object, password: string): Promise<Row | null>;
  signToken(claims: object, options?: { expiresIn: string }): Promise<string>;
}

async function sessionOf({ id }: Row, ctx: Context) {
  return { token: await ctx.signToken({ sub: id }, { expiresIn: "7d" }), userId: id };
}

export default {
  Query: {
    // A key is enough: the engine reads the row, under the caller's rules.
    me: (_args: object, ctx: Context) => ctx.auth?.sub,
  },

  Mutation: {
    async signUp(input: Credentials & { name: string }, ctx: Context) {
      // No rule lets anyone create a User, so this one write is made as the admin.
      const { data, errors } = await ctx.execute(
        `mutation ($input: CreateUserInput) { createUser(input: $input) { id } }`,
        { input },
        { auth: { roles: ["admin"] } },
      );
      if (errors) throw new Error(errors[0].message);
      return sessionOf(data.createUser[0], ctx);
    },

    async logIn({ email, password }: Credentials, ctx: Context) {
      const user = await ctx.verifyPassword("User", { email }, password);
      if (!user) throw new Error("The email or the password is wrong.");
      return sessionOf(user, ctx);
    },
  },

  Note: {
    beforeCreate: (input: { text: string }) => ({ ...input, text: input.text.trim() }),
    fields: { words: ({ text }: { text: string }) => text.match(/\S+/g)?.length ?? 0 },
  },
};
