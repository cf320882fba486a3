import { test } from "uvu";
import * as assert from "uvu/assert";
import { listed } from "../../../support/database.js";
import { withStoreDatabase } from "../../../support/store-database.js";

const blog = (user, post, key = "id: Int!") =>
  `type User { ${key}  ${user} }  type Post { id: Int!  ${post} }`;
const MANY_TO_ONE = blog("posts: [Post!]!", "by: User");
const MANY_TO_MANY = blog("posts: [Post!]!", "by: [User!]!");

const onBlog = (schema, users, use) => () =>
  withStoreDatabase(async (db) => {
    await db.fill(schema, { User: users, Post: [{ id: 1 }, { id: 2 }, { id: 3 }] });
    await use(db);
    await db.isSound();
  });
const SPLIT = [
  { id: 1, posts: [1, 2] },
  { id: 2, posts: [3] },
];

/** The keys of each user's posts. */
const postsAre = (db, schema, expected, field = "posts", type = "User") =>
  db.open(schema, async (api) => {
    const users = await api.one(`{ read${type} { ${field} { id } } }`);
    assert.equal(
      users.map((user) => [user[field] ?? []].flat().map(({ id }) => id)),
      expected,
    );
  });

test(
  "rebuilding a table keeps the rows that cascade from it",
  onBlog(blog("name: String  posts: [Post!]!", "by: User! @onDelete(action: CASCADE)"), SPLIT, (db) =>
    postsAre(db, blog("name: Int  posts: [Post!]!", "by: User! @onDelete(action: CASCADE)"), [[1, 2], [3]]),
  ),
);

test(
  "a to-one becomes a to-many and back, with its links",
  onBlog(MANY_TO_ONE, SPLIT, async (db) => {
    await postsAre(db, MANY_TO_MANY, [[1, 2], [3]]);
    await postsAre(db, MANY_TO_ONE, [[1, 2], [3]]);
  }),
);

test(
  "a to-many with several links becomes a to-one only when data loss is allowed",
  onBlog(MANY_TO_MANY, [SPLIT[0], { id: 2, posts: [2, 3] }], async (db) => {
    assert.equal(listed(await db.refuses(MANY_TO_ONE)), [
      "Post.by becomes to-one, which leaves no place for 1 link. Disconnect them first, or the link with the lowest key stays.",
    ]);
    await db.migrate(MANY_TO_ONE, { allowDataLoss: true });
    await postsAre(db, MANY_TO_ONE, [[1, 2], [3]]);

    const oneToOne = blog("posts: Post", "by: User");
    assert.match(await db.refuses(oneToOne), "becomes one-to-one, which leaves no place for 1 link.");
    await db.migrate(oneToOne, { allowDataLoss: true });
    await postsAre(db, oneToOne, [[1], [3]]);
  }),
);

test(
  "a one-to-one's column moves to the side that becomes required, if every row has a partner",
  onBlog(blog("posts: Post", "by: User"), [{ id: 1, posts: 2 }], async (db) => {
    assert.match(
      await db.refuses(blog("posts: Post!", "by: User!")),
      "Post.by is required, but would be empty in 2 rows (keys 1; 3).",
    );
    await postsAre(db, blog("posts: Post!", "by: User"), [[2]]);
    assert.equal(await db.select('select id, posts from "User"'), [[1, 2]]);
  }),
);

test(
  "a relation survives the renaming of its types and fields, and the loss of one side",
  onBlog(MANY_TO_MANY, SPLIT, async (db) => {
    const renamed = `type Author @rename(oldName: "User") { id: Int!  notes: [Post!]! @rename(oldName: "posts") }
      type Post { id: Int! }`;
    await postsAre(db, renamed, [[1, 2], [3]], "notes", "Author");
  }),
);

test("renaming one side of a self-relation keeps its direction", () =>
  withStoreDatabase(async (db) => {
    const schema = (field) =>
      `type User { id: Int!  ${field} @relation(name: "f")  fans: [User!]! @relation(name: "f") }`;
    await db.fill(schema("admires: [User!]!"), { User: [{ id: 1, admires: [2] }, { id: 2 }] });
    await postsAre(db, schema(`likes: [User!]! @rename(oldName: "admires")`), [[2], []], "likes");
  }));

test(
  "a removed relation or type is refused with its count, and with the @rename that it looks like",
  onBlog(blog("", "by: User"), [{ id: 1 }], async (db) => {
    await db.exec('update "Post" set "by" = 1 where id < 3');
    assert.equal(listed(await db.refuses(blog("", "author: User"))), [
      'The relation Post.by is removed, and holds 2 links. If it is now `author`, give that @rename(oldName: "by").',
    ]);
    assert.equal(listed(await db.refuses("type User { id: Int! }  type Note { id: Int!  by: User }")), [
      'Post is removed, and holds 3 rows. If it is now `Note`, give that @rename(oldName: "Post").',
    ]);
  }),
);

test(
  "references follow a key that changes its type, its fields, or is made anew",
  onBlog(
    blog("code: String!  posts: [Post!]!", "by: User"),
    SPLIT.map((user) => ({ ...user, code: `c${user.id}` })),
    async (db) => {
      const keyed = (key) => blog("posts: [Post!]!", "by: User", key);
      await postsAre(db, keyed("id: ID!  code: String!"), [[1, 2], [3]]);
      await postsAre(db, keyed("id: ID! @id  code: String! @id"), [[1, 2], [3]]);
      await postsAre(db, keyed("id: ID!  code: String! @id"), [[1, 2], [3]]);
      assert.equal((await db.select('select "by" from "Post"')).flat(), ["c1", "c1", "c2"]);
      await postsAre(db, keyed("id: ID!  code: String!  uid: ID! @id"), [[1, 2], [3]]);
    },
  ),
);

test(
  "a field of keys becomes a relation if each names a row",
  onBlog(blog("", "by: Int"), [{ id: 1 }], async (db) => {
    await db.exec('update "Post" set "by" = id');
    assert.match(
      await db.refuses(MANY_TO_ONE),
      "Post.by would point at a User that is not there in 2 rows (keys 2; 3).",
    );
    await db.exec('update "Post" set "by" = 1');
    await postsAre(db, MANY_TO_ONE, [[1, 2, 3]]);
  }),
);

test(
  "links become the rows of a new `through` type",
  onBlog(MANY_TO_MANY, SPLIT, async (db) => {
    const schema = `${blog(`posts: [Post!]! @relation(through: "Credit")`, "by: [User!]!")}
      type Credit { id: Int!  user: User!  post: Post!  share: Int! @default(value: 100) }`;
    await postsAre(db, schema, [[1, 2], [3]]);
    assert.equal(await db.select('select "user", post, share from "Credit" order by post'), [
      [1, 1, 100],
      [1, 2, 100],
      [2, 3, 100],
    ]);
  }),
);

test.run();
