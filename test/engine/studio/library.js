/** A lending library, with what the studio's editing has to get right: versions, secrets, trees and nested objects. */
export const schema = `
type Shelf {
  id: Int!
  name: String!
  within: Shelf @relation(name: "nest") @onDelete(action: CASCADE)
  parts: [Shelf!]! @relation(name: "nest")
  books: [Book!]!
}

type Book {
  id: Int!
  title: String! @unique
  pages: Int @constraint(min: 1)
  shelf: Shelf
  cover: File
  contents: [Chapter!]
  version: Int! @version
  readers: [Reader!]!
  loans: [Loan!]!
}

type Chapter @embedded {
  heading: String!
  page: Int
  sections: [Chapter!]
}

type Reader {
  id: ID!
  name: String!
  card: String @unique @immutable
  pin: String @password
  books: [Book!]!
}

type Loan {
  id: Int!
  book: Book!
  weeks: Int! @default(value: 2)
}
`;

export const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" width="60" height="90"><path fill="teal" d="M0 0h60v90H0z"/></svg>';
/** One pixel. */
export const PNG =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";

const nested = (depth) => ({ heading: `Level ${depth}`, sections: depth > 1 ? [nested(depth - 1)] : null });

export const rows = {
  Shelf: [
    { id: 1, name: "Science" },
    { id: 2, name: "Biology", within: 1 },
    { id: 3, name: "Botany", within: 2 },
    { id: 4, name: "Stacks" },
    ...Array.from({ length: 52 }, (_, index) => ({ id: index + 5, name: `Stack ${index + 1}`, within: 4 })),
  ],
  Reader: [{ id: "ann", name: "Ann", card: "A1" }],
  Book: [
    {
      ...{ id: 1, title: "Ferns", pages: 120, shelf: 3, readers: ["ann"] },
      cover: { name: "ferns.svg", contentType: "image/svg+xml", data: btoa(SVG) },
      contents: [{ heading: "Spores", page: 1, sections: [{ heading: "Dispersal" }] }, { heading: "Fronds" }],
    },
    {
      id: 2,
      title: "Mosses",
      pages: 80,
      shelf: 2,
      cover: { name: "moss.png", contentType: "image/png", data: PNG },
    },
    { id: 3, title: "Labyrinths", contents: [nested(12)] },
  ],
  Loan: [{ id: 1, book: 2 }],
};
