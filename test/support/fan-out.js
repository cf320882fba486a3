/** One writer with many posts. Each level of `fanOut` multiplies the work by their number. */
export const schema = `
  type Writer { id: ID!  posts: [Post!]! }
  type Post { id: ID!  text: String  writer: Writer }`;

export const rowsOf = (posts) => ({
  Writer: [{ id: "w" }],
  Post: Array.from({ length: posts }, (_, index) => ({ id: `p${index}`, text: "", writer: "w" })),
});

/** A selection on a writer. Up to three levels fit in one statement. */
export const fanOut = (levels) =>
  `${"posts { writer { ".repeat(levels - 1)} posts { id } ${"} } ".repeat(levels - 1)}`;
