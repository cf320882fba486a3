import { test } from "uvu";
import * as assert from "uvu/assert";
import { columnsOf, errorsOf, fieldsOf, modelOf, relationsOf, warningsOf } from "../../support/schema.js";

test("the only two fields between two types pair up, and a field with no candidate is one-sided", () => {
  const schema = `
    type User { posts: [Post!]!  card: Card  tags: [Tag!]!  boss: User  staff: [User!]! }
    type Post { author: User!  tags: [Tag!]!  next: Post  previous: Post }
    type Card { owner: User! }  type Tag { posts: [Post!]! }`;
  assert.equal(relationsOf(schema), [
    "Card.owner <-> User.card | one-to-one | column Card.owner, on delete restrict",
    "Post.author <-> User.posts | many-to-one | column Post.author, on delete restrict",
    "Post.next -> Post | many-to-one | column Post.next, on delete set null",
    "Post.previous -> Post | many-to-one | column Post.previous, on delete set null",
    "Post.tags <-> Tag.posts | many-to-many | table _Post_tags",
    "User.boss <-> User.staff | many-to-one | column User.boss, on delete set null",
    "User.tags -> Tag | many-to-many | table _User_tags",
  ]);
});

test("a name or an inverse settles a pair, and what is left pairs by itself", () => {
  const schema = `
    type User { wrote: [Post!]!  edited: [Post!]! @relation(name: "e")  alone: Post @relation(name: "a") }
    type Post { author: User  editor: User @relation(name: "e")  judge: User @relation(inverse: "judged") }`;
  assert.equal(
    relationsOf(schema).map((line) => line.split(" | ")[0]),
    [
      "Post.author <-> User.wrote",
      "Post.editor <-> User.edited",
      "Post.judge <-> User.judged",
      "User.alone -> Post",
    ],
  );
  assert.is(fieldsOf(modelOf(schema).types.get("User")).at(-1), "judged: [Post!]!");
});

test("an unclear pairing lists the candidates and shows the fix", () => {
  assert.equal(errorsOf("type User { posts: [Post!]! } type Post { author: User  editor: User }"), [
    '`User.posts` could pair with `Post.author` or `Post.editor`. Say which, as in `posts: … @relation(inverse: "author")`, or keep it apart with `@relation(name: "posts")`.',
  ]);
  assert.equal(
    errorsOf('type A { x: B @relation(name: "r")  y: B @relation(name: "r") } type B { n: Int }'),
    [
      '`A.x` and `A.y` share `@relation(name: "r")`, but a relation has one field on each side. Give each relation its own name.',
    ],
  );
  assert.equal(
    errorsOf('type A { b: B @relation(inverse: "n")  a: [A] @relation(inverse: "a") } type B { n: Int }'),
    [
      "`B.n` cannot be the inverse of `A.b`: it is no relation to `A`. Name one that is, or a new field.",
      "`A.a` cannot be the inverse of `A.a`: a field cannot be its own inverse. Name a second field, and read both.",
    ],
  );
});

test("two unnamed lists of a type's own rows stay apart, with a warning", () => {
  assert.equal(warningsOf("type U { follows: [U!]!  fans: [U!]! }"), [
    '`U.follows` and `U.fans` are two separate relations. If they are the sides of one, write `@relation(inverse: "follows")` here. If not, give each its own `@relation(name:)`.',
  ]);
});

test("a relation to an interface is one relation for each implementation", () => {
  const schema = `interface Media { id: ID! }
    type Song implements Media { id: ID!  notes: [Note!]! }  type Film implements Media { id: ID! }
    type Note { on: Media! }  type List { items: [Media!]! }`;
  assert.equal(relationsOf(schema), [
    "List.items -> Film | many-to-many | table _List_items_Film",
    "List.items -> Song | many-to-many | table _List_items_Song",
    "Note.on -> Film | many-to-one | column Note.on_Film, on delete restrict",
    "Note.on <-> Song.notes | many-to-one | column Note.on_Song, on delete restrict",
  ]);
});

test("a link through a type uses that type's own columns", () => {
  const { relations, types } = modelOf(`
    type U { follows: [U!]! @relation(through: "F", inverse: "fans") }  type F { from: U! @id  to: U! @id }`);
  const { sides } = relations.find(({ kind }) => kind === "link");
  assert.equal(
    sides.map(({ field, columns }) => [field.name, columns[0].name]),
    [
      ["fans", "to"],
      ["follows", "from"],
    ],
  );
  assert.is(sides[1].columns[0], types.get("F").columns[0]);
  assert.equal(errorsOf('type A { bs: [B] @relation(through: "L") } type B { n: Int } type L { a: A }'), [
    "To hold the links of `A.bs`, `L` needs exactly one to-one field to `A` and one to `B`.",
  ]);
});

test("generated tables and columns step aside, in the same way for any order of declarations", () => {
  const types = [
    "type A { b_c: [K!]! }",
    "type A_b { c: [K!]! }",
    "type K { x: Int @id  y: Int @id }",
    "type sqlite_t { k: K  K_X: Int  f: File  f_bytes: Int }",
  ];
  for (const schema of [types.join(" "), types.toReversed().join(" ")]) {
    assert.equal(relationsOf(schema), [
      "A.b_c -> K | many-to-many | table _A_b_c",
      "A_b.c -> K | many-to-many | table _A_b_c_",
      "sqlite_t.k -> K | many-to-one | column _sqlite_t.k_x_ + _sqlite_t.k_y, on delete set null",
    ]);
    assert.equal(columnsOf(modelOf(schema).types.get("sqlite_t")), [
      "id",
      "k_x_",
      "k_y",
      "K_X",
      "f",
      "f_bytes_",
      "f_bytes",
    ]);
  }
});

test.run();
