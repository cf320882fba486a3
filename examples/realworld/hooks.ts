// For these types, run: engine generate schema.graphql --out generated
import type { Context, Hooks } from "./generated/hook-types.js";
import { slugOf } from "./slug.ts";

/** Runs an operation past the rules, and gives its one field. An error reaches the caller with its own code. */
async function system(ctx: Context, operation: string, variables: object = {}) {
  const { data, errors: [error] = [] } = await ctx.execute(operation, variables, { system: true });
  if (error) ctx.fail(error.extensions.code, error.message, error.extensions);
  return data[Object.keys(data)[0]!];
}

export default {
  accountMail: ({ subject }) => ({ subject: `RealWorld: ${subject}` }),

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
