import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../../support/cli.js";

const check = (content) =>
  inFolder((folder) => {
    folder.file("s.graphql", content);
    const { status, stdout, stderr } = folder.run(["check", "s.graphql"]);
    return { status, stdout, stderr };
  });

test("check prints the warnings and the relations, of a file saved in UTF-16 with Windows line ends", async () => {
  const schema =
    "\uFEFFtype User @cached { posts: [Post!]! }\r\ntype Post { author: User!  seeAlso: [Post!]! }\r\n";
  assert.equal(await check(Buffer.from(schema, "utf16le")), {
    status: 0,
    stdout: [
      "Post.author <-> User.posts  many-to-one   column Post.author, on delete restrict",
      "Post.seeAlso -> Post        many-to-many  table _Post_seeAlso",
      "",
      "2 stored types, 2 relations, 1 warning, no errors.\n",
    ].join("\n"),
    stderr: [
      "s.graphql:1:11: warning: Unknown directive `@cached` has no effect. Remove it, or declare it to carry it over to the API.",
      "  type User @cached { posts: [Post!]! }",
      "            ^\n\n",
    ].join("\n"),
  });
});

test("check finds SQL that only the database can judge", async () => {
  const { status, stderr } = await check('type A { n: Int  m: Int @computed(sql: "frob(n)") }');
  assert.is(status, 1);
  assert.match(stderr, /^s\.graphql:1:\d+: error: .*frob/);
});

test("check --print gives plain SDLite, which fits the database that the original made", () =>
  inFolder((folder) => {
    folder.file(
      "s.prisma",
      "model Bee {\n  id Int @id\n  hives Hive[]\n}\nmodel Hive {\n  id Int @id\n  bees Bee[]\n}\n",
    );
    assert.is(folder.run(["seed", "s.prisma", "--count", "1"]).status, 0);
    folder.file("s.graphql", folder.run(["check", "s.prisma", "--print"]).stdout);
    assert.is(folder.run(["migrate", "s.graphql"]).stdout, "The database already matches the schema.\n");
  }));

test("a database keeps the dialect that it was opened with", () =>
  inFolder((folder) => {
    folder.file("s.graphql", "type Tin { id: ID!  data: Blob }");
    folder.run([
      "query",
      "s.graphql",
      'mutation { createTin(input: { data: "A" }) { id } }',
      "--dialect",
      "sudograph",
    ]);
    assert.equal(JSON.parse(folder.run(["query", "s.sqlite", "{ readTin { data } }"]).stdout).data.readTin, [
      { data: [65] },
    ]);
  }));

test("a refusal to drop tables says when a root field took them away", () =>
  inFolder((folder) => {
    const types = "type Cook { pies: [Pie!]! }  type Pie { name: String  cook: Cook }";
    folder.file("s.graphql", types);
    folder.run(["seed", "s.graphql", "--count", "1"]);
    folder.file("s.graphql", `${types}  type Query { best: Cook }`);
    assert.match(
      folder.run(["query", "s.graphql", "{ __typename }"]).stderr,
      /--allow-data-loss[^]*get no table.*add `id: ID!`/,
    );
  }));

test.run();
