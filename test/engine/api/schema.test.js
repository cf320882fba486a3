import { buildSchema, isEnumType, isIntrospectionType, printSchema, Source, validateSchema } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildApi } from "../../../engine/api/api.ts";
import { compileSchema } from "../../../schema/index.ts";
import { schema as blog } from "../../support/blog.js";
import { withEngine } from "../../support/engine.js";

const apiOf = (sdl) => buildApi(compileSchema([new Source(sdl)]).model).schema;
const fieldsOf = (schema, name) => Object.keys(schema.getType(name).getFields());

const AWKWARD = [
  `type User { id: ID!  group: UserGroup }  type UserGroup { id: ID! }  type ManyUser { id: ID!  n: Int }`,
  `type Bare { id: ID! }  type sqlite_x { id: ID!  only: JSON }`,
  `type Node { id: ID!  nodeId: Int  and: Int  not: Node }  type PageInfo { id: ID! }  enum OrderDirection { UP }  type Decimal { id: ID!  n: BigInt  d: OrderDirection }`,
  `type User { id: ID!  posts: [Post!]!  posts_page: Int  posts_every: Int  rank: Int  rank_add: Int }  type Post { id: ID! }  type UserPosts { id: ID! }`,
  `type User { id: ID!  card: Card }  type Card { user: User! @id }`,
  `interface Named { name: String  pal: Pet }  type Pet implements Named { id: Int!  name: String!  pal: Pet! }  type Toy implements Named { id: ID!  name: String  pal: Pet @relation(name: "toy") }
   union Thing = Pet | Toy  type Box { id: ID!  one: Thing  many: [Thing!]!  named: [Named!]! }`,
];

test("the generated schema is valid however awkward the model, and all of it is described", () => {
  for (const sdl of [blog, ...AWKWARD]) {
    const schema = apiOf(sdl);
    assert.equal(validateSchema(buildSchema(printSchema(schema))), [], sdl);

    const types = Object.values(schema.getTypeMap()).filter((type) => !isIntrospectionType(type));
    const members = types.flatMap((type) =>
      isEnumType(type) ? type.getValues() : Object.values(type.getFields?.() ?? {}),
    );
    const parts = [...types, ...members, ...members.flatMap(({ args = [] }) => args)];
    assert.equal(
      parts.filter(({ description }) => !description).map(({ name }) => name),
      [],
      sdl,
    );
  }
});

test("the user's names win, and then those made from the longer type name", () => {
  const first = apiOf(AWKWARD[0]);
  assert.equal(fieldsOf(first, "UserGroup_"), ["key", "count", "min", "max"]);
  const { updateManyUser, updateManyUser_ } = first.getMutationType().getFields();
  assert.equal([String(updateManyUser.type), String(updateManyUser_.type)], ["[ManyUser!]!", "UserChange!"]);

  const second = apiOf(AWKWARD[3]);
  assert.equal(fieldsOf(second, "CreateUserPostsInput"), ["id"]);
  assert.equal(fieldsOf(second, "CreateUserPostsInput_"), [
    "connect",
    "connectBy",
    "create",
    "connectOrCreate",
  ]);
  assert.equal(
    fieldsOf(second, "SetUserInput").filter((name) => name.startsWith("rank")),
    ["rank", "rank_add_", "rank_add", "rank_add_add"],
  );
});

test("a nested create leaves out the side that points back", () => {
  assert.equal(fieldsOf(apiOf(blog), "CreateNoteWithoutWriterInput"), [
    "id",
    "title",
    "done",
    "rank",
    "labels",
  ]);
});

test("what would be empty is left out, with whatever needs it", () => {
  const schema = apiOf(AWKWARD[1]);
  assert.equal(fieldsOf(schema, "BareAggregate"), ["count", "min", "max"]);
  assert.equal(
    fieldsOf(schema, "Mutation").filter((name) => name.endsWith("Bare")),
    ["createBare", "updateBare", "deleteBare", "upsertBare", "cloneBare", "deleteManyBare"],
  );
});

test("the generated schema grows in proportion to the relations, even where all types refer to each other", () => {
  const sizeForEachRelation = (count) => {
    const names = Array.from({ length: count }, (_, index) => `T${index}`);
    const schema = apiOf(
      names
        .map(
          (name) =>
            `type ${name} { id: ID! ${names
              .filter((other) => other !== name)
              .map((other) => `to${other}: ${other}`)
              .join(" ")} }`,
        )
        .join("\n"),
    );
    return (
      Object.values(schema.getTypeMap()).reduce(
        (size, type) => size + Object.keys(type.getFields?.() ?? {}).length,
        0,
      ) /
      (count * (count - 1))
    );
  };
  assert.ok(sizeForEachRelation(70) <= sizeForEachRelation(35));
});

test("a type whose name SQLite reserves has a working table", () =>
  withEngine(AWKWARD[1], {}, (api) =>
    api.is(`mutation { createsqlite_x(input: { only: 1 }) { only } }`, [{ only: 1 }]),
  ));

test.run();
