import { withEngine } from "./engine.js";

export const schema = `
  type Writer { id: ID!  name: String  email: String @unique  notes: [Note!]! }
  type Note { id: ID!  title: String!  done: Boolean  rank: Int  writer: Writer  labels: [Label!]! }
  type Label { id: ID!  word: String!  notes: [Note!]! }`;

export const rows = {
  Writer: [
    { id: "w1", name: "ada", email: "ada@example.com" },
    { id: "w2", name: null },
    { id: "w3", name: "cy", email: "cy@example.com" },
  ],
  Note: [
    { id: "n1", title: "5_0", done: true, rank: 3, writer: "w1", labels: ["l1", "l2"] },
    { id: "n2", title: "500", done: false, rank: 1, writer: "w1", labels: ["l1"] },
    { id: "n3", title: "Straße 9%", rank: 1, writer: "w3" },
    { id: "n4", title: "loose", done: false },
  ],
  Label: [
    { id: "l1", word: "red" },
    { id: "l2", word: "blue" },
  ],
};

/** A test that runs on a small blog. */
export const onBlog = (use, options) => () => withEngine(schema, { rows, ...options }, use);
