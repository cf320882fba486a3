// For these types, run: engine generate schema.graphql --out generated
import type { Context, Hooks, ReadAs } from "./generated/hook-types.js";
import { slugOf } from "./slug.ts";

/** Runs an operation past the rules, and gives its one field. An error reaches the caller with its own code. */
async function system(ctx: Context, operation: string, variables: object = {}) {
  const { data, errors: [error] = [] } = await ctx.execute(operation, variables, { system: true });
  if (error) ctx.fail(error.extensions.code, error.message, error.extensions);
  return data[Object.keys(data)[0]!];
}

/** The caller has no token yet, so the user's own email is read as that user. */
async function sessionOf(id: string, ctx: Context & ReadAs) {
  await ctx.readAs({ sub: id });
  return { token: await ctx.signToken({ sub: id }, { expiresIn: "30d" }), user: id };
}

export default {
  Query: { me: (_args, ctx) => ctx.auth?.sub },

  Mutation: {
    async register(input, ctx) {
      const [user] = await system(
        ctx,
        `mutation ($input: CreateUserInput) { createUser(input: $input) { id } }`,
        { input },
      );
      return sessionOf(user.id, ctx);
    },

    async logIn({ email, password }, ctx) {
      const user = await ctx.verifyPassword("User", { email }, password);
      return user ? sessionOf(user.id, ctx) : ctx.fail("WRONG_LOGIN", "The email or the password is wrong.");
    },
  },

  Article: { beforeCreate: (input, ctx) => ({ ...input, slug: slugOf(input.title, ctx.random()) }) },

  Comment: { afterCreate: ({ id }, ctx) => ctx.enqueue("tellAuthor", { id }) },

  jobs: {
    async tellAuthor({ id }, ctx) {
      const comment = await system(
        ctx,
        `query ($id: Int!) { getComment(id: $id) { body author { id username } article { title author { id email } } } }`,
        { id },
      );
      // The comment may have been deleted since.
      if (!comment || comment.author.id === comment.article.author.id) return;
      const { author, article, body } = comment;
      await ctx.mail({
        to: article.author.email,
        subject: `${author.username} commented on ${article.title}`,
        text: body,
      });
    },

    dropUnusedTags: (_args, ctx) =>
      system(ctx, `mutation { deleteManyTag(where: { articles_count: { eq: 0 } }) { affected } }`),
  },

  schedules: { "0 3 * * *": "dropUnusedTags" },
} satisfies Hooks;
