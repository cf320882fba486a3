import { join } from "node:path";
import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { migrateFile } from "../../../../engine/store/sqlite/migrate-file.ts";
import { migratePostgres, postgresSchema } from "../../../../engine/store/postgres/open.ts";
import { compileSchema } from "../../../../schema/index.ts";
import { inFolder } from "../../../support/cli.js";
import { clientOf } from "../../../support/engine.js";
import { needPostgres, newDatabase, query } from "../../../support/postgres.js";

needPostgres(test);

const modelOf = (schema) => compileSchema([new Source(schema, "schema.graphql")]).model;
const messageOf = (promise) =>
  promise.then(
    () => "no error",
    ({ message }) => message,
  );

async function using(options, use = () => {}) {
  const engine = await openEngine(options);
  try {
    return await use(clientOf(engine));
  } finally {
    await engine.close();
  }
}

/** A database's columns, indexes, constraints and functions, whatever its schema is called. */
async function definitionsOf(db) {
  const rows = await query(
    db,
    `select replace(line, current_schema(), '') from (
       select concat_ws(' ', table_name, column_name, data_type, is_nullable, column_default, collation_name, generation_expression)
       from information_schema.columns where table_schema = current_schema() and table_name not like '\\_sdlite%'
       union all select indexdef from pg_indexes where schemaname = current_schema()
       union all select conname || pg_get_constraintdef(oid) from pg_constraint where connamespace = current_schema()::regnamespace and contype <> 'n'
       union all select proname || prosrc from pg_proc where pronamespace = current_schema()::regnamespace
     ) as lines (line) order by 1`,
  );
  return rows.join("\n");
}

const USERS = "type User { id: Int!  name: String  age: String  posts: [Post!]! }";
const POSTS = "type Post { id: Int!  title: String!  author: User }";
const BLOG = `${USERS} ${POSTS}`;
const ROWS = {
  User: [
    { id: 1, name: "ann", age: "31" },
    { id: 2, name: "Ann", age: null },
    { id: 3, name: null, age: "7" },
  ],
  Post: [
    { id: 1, title: "one", author: 1 },
    { id: 2, title: "two", author: 1 },
    { id: 3, title: "two" },
  ],
};
const LINKS = [
  "type A { id: Int!  bs: [B!]! } type B { id: Int!  as: [A!]! }",
  {
    A: [
      { id: 1, bs: [1, 2] },
      { id: 2, bs: [2] },
    ],
    B: [{ id: 1 }, { id: 2 }],
  },
];
const NESTED =
  "type T { id: Int!  mood: Mood  tags: [Mood!]  at: Place } enum Mood { UP DOWN } type Place @embedded { city: String  zip: Int }";
const NESTED_ROWS = {
  T: [{ id: 1, mood: "UP", tags: ["DOWN", "UP"], at: { city: "Oslo", zip: 150 } }, { id: 2 }],
};
const LONG = "n".repeat(70);

const edit = (from, to) => BLOG.replace(from, to);
const blog = (after, ...rest) => [BLOG, ROWS, after, ...rest];

/** The old schema, its rows, the new schema, and then an operation with its result, or a part of the refusal. */
const CASES = {
  "new types, fields and indexes": blog(
    `${edit("title: String!", 'title: String! @search @index  at: DateTime! @default(value: "2020-01-01")  n: Int! @migrationValue(value: 4)  loud: String @computed(sql: "upper(title)")  tags: [Tag!]!')} type Tag { id: ID! }`,
    '{ readPost(search: "on") { at n loud tags { id } } }',
    [{ at: "2020-01-01T00:00:00.000Z", n: 4, loud: "ONE", tags: [] }],
  ),
  "a renamed type and field": blog(
    'type Person @rename(oldName: "User") { id: Int!  Name: String @rename(oldName: "name")  age: String  posts: [Post!]! } type Post { id: Int!  title: String!  author: Person }',
    "{ getPost(id: 1) { author { Name } } }",
    { author: { Name: "ann" } },
  ),
  "two fields that trade names": blog(
    edit(
      "name: String  age: String",
      'age: String @rename(oldName: "name") @index  name: String @rename(oldName: "age")',
    ),
    "{ getUser(id: 1) { name age } }",
    { name: "31", age: "ann" },
  ),
  "converted values": blog(
    edit("age: String", "age: Int! @migrationValue(value: 0)"),
    "{ readUser { age } }",
    [{ age: 31 }, { age: 0 }, { age: 7 }],
  ),
  "a key of another type": blog(edit("id: Int!", "id: ID!"), "{ getPost(id: 2) { author { id } } }", {
    author: { id: "1" },
  }),
  "a new key": blog(
    edit("id: Int!", "number: Int! @id  id: Int"),
    "{ getPost(id: 2) { author { number id } } }",
    { author: { number: 1, id: 1 } },
  ),
  "a to-one made to-many": blog(edit("author: User", "author: [User!]!"), "{ readPost { author { id } } }", [
    { author: [{ id: 1 }] },
    { author: [{ id: 1 }] },
    { author: [] },
  ]),
  "renamed enum values and embedded fields": [
    NESTED,
    NESTED_ROWS,
    NESTED.replace("UP", 'HIGH @rename(oldName: "UP")').replace(
      "city: String  zip: Int",
      'town: String @rename(oldName: "city")  zip: String',
    ),
    "{ getT(id: 1) { mood tags at { town zip } } }",
    { mood: "HIGH", tags: ["DOWN", "HIGH"], at: { town: "Oslo", zip: "150" } },
  ],
  "long names": [
    `type T { id: Int!  ${LONG}1: Int  ${LONG}2: Int }`,
    { T: [{ id: 1, [`${LONG}1`]: 1, [`${LONG}2`]: 2 }] },
    `type T { id: Int!  ${LONG}1: String! @unique  xmin: Int @rename(oldName: "${LONG}2") }`,
    `{ readT { a: ${LONG}1 xmin } }`,
    [{ a: "1", xmin: 2 }],
  ],
  "a computed field whose input changes": [
    'type T { id: Int!  a: Int  b: Float @computed(sql: "a * 2") @index }',
    { T: [{ id: 1, a: 2 }] },
    'type T { id: Int!  a: Float  b: Float @computed(sql: "a * 2") @index }',
    "{ readT { a b } }",
    [{ a: 2, b: 4 }],
  ],
  "a removed field": blog(
    edit("age: String", "years: String"),
    'holds a value in 2 rows. If it is now `years`, give that @rename(oldName: "age")',
  ),
  "a removed type": blog(USERS.replace("posts: [Post!]!", ""), "Post is removed, and holds 3 rows"),
  "a to-many made to-one": [...LINKS, LINKS[0].replace("bs: [B!]!", "bs: B"), "no place for 1 link"],
  "a to-many made one-to-one": [
    ...LINKS,
    "type A { id: Int!  bs: B } type B { id: Int!  as: A }",
    "no place for 2 links",
  ],
  "a new required field": blog(edit("name: String", "name: String!"), "would be empty in 1 row (key 3)"),
  "a new required relation": blog(edit("author: User", "author: User!"), "would be empty in 1 row (key 3)"),
  "a new unique field": blog(
    edit("name: String", "name: String @unique(ignoreCase: true)"),
    "repeated value in 2 rows (keys 1; 2)",
  ),
  "a value that does not convert": blog(
    edit("title: String!", "title: Int!"),
    "cannot hold the value of 3 rows (keys 1; 2; 3)",
  ),
  "a new check": blog(
    edit("type Post", `type Post @check(name: "short", sql: "title <> 'one'")`),
    "fails for 1 row (key 1)",
  ),
  "a removed enum value": [NESTED, NESTED_ROWS, NESTED.replace("UP", ""), "Mood has no value UP any more"],
  "a new rule against overlaps": [
    "type T { id: Int!  a: Int  b: Int  on: Boolean }",
    {
      T: [
        { id: 1, a: 1, b: 5, on: true },
        { id: 2, a: 4, b: null, on: true },
        { id: 3, a: 0, b: 9, on: false },
      ],
    },
    'type T @noOverlap(start: "a", end: "b", where: { on: { eq: true } }) { id: Int!  a: Int  b: Int  on: Boolean }',
    "overlaps an earlier one in 1 row (key 2)",
  ],
};

for (const [title, [before, rows, after, expected, result]] of Object.entries(CASES)) {
  test(`${title}: ${result ? "applied, into the tables that a new database would have" : "refused as on SQLite, with nothing changed"}`, () =>
    inFolder(async ({ path }) => {
      const [db, file] = [await newDatabase(), join(path, "app.sqlite")];
      await using({ schema: before, db, load: rows });
      if (result) {
        await using({ schema: after, db }, (client) => client.is(expected, result));
        const fresh = await newDatabase();
        await using({ schema: after, db: fresh });
        return assert.fixture(await definitionsOf(db), await definitionsOf(fresh));
      }

      await using({ schema: before, db: file, load: rows });
      const definitions = await definitionsOf(db);
      const refusal = await messageOf(using({ schema: after, db }));
      assert.match(refusal, expected);
      assert.is(`${file}: ${refusal}`, await messageOf(using({ schema: after, db: file })));
      assert.fixture(await definitionsOf(db), definitions);
      assert.is((await postgresSchema(db))[0].body, before);
      if (!refusal.includes("--allow-data-loss")) return;

      const reports = [
        await migratePostgres(modelOf(after), db, { allowDataLoss: true }),
        await migrateFile(modelOf(after), file, { allowDataLoss: true }),
      ];
      assert.equal(reports[0].losses, reports[1].losses);
      await using({ schema: after, db });
    }));
}

test("a dry run changes nothing, and a loss is applied only after a copy is made", async () => {
  const db = await newDatabase();
  await using({ schema: BLOG, db, load: ROWS });
  const model = modelOf(edit("age: String", ""));
  const plan = {
    steps: ["Remove the field User.age."],
    losses: ["User.age is removed, and holds a value in 2 rows."],
  };
  assert.equal(await migratePostgres(model, db, { dryRun: true, allowDataLoss: true }), plan);

  const { backup } = await migratePostgres(model, db, { allowDataLoss: true });
  const prefix = /_sdlite_backup_\d+_/.exec(backup)[0];
  assert.equal(await query(db, `select age from "${prefix}User" order by id`), [["31"], [null], ["7"]]);
  assert.equal(await migratePostgres(model, db, {}), { steps: [], losses: [] });
});

test("a migration keeps the key counter and other people's indexes, views and triggers, and sets off no trigger", async () => {
  const db = await newDatabase();
  await using({ schema: BLOG, db, load: ROWS }, (client) =>
    client.one("mutation { deleteUser(input: { id: 3 }) { id } }"),
  );
  await query(
    db,
    `create index mine on "User" (age);
     create view names as select name from "User";
     create function refuse() returns trigger language plpgsql as 'begin raise exception ''no''; end';
     create trigger guard before update on "User" for each row execute function refuse()`,
  );
  const schema = edit("type User", 'type Person @rename(oldName: "User")')
    .replace("author: User", "author: Person")
    .replace("age: String", "age: Int");
  await using({ schema, db }, async (client) => {
    await client.is("mutation { createPerson(input: {}) { id } }", [{ id: 4 }]);
    await client.fails("mutation { updatePerson(input: { id: 1, age: 1 }) { id } }", "CONSTRAINT_VIOLATION");
  });
  assert.equal(await query(db, "select count(*)::integer, to_regclass('mine')::text from names"), [
    [3, "mine"],
  ]);

  const refusal = await messageOf(
    migratePostgres(modelOf(schema.replace("name: String", "")), db, { allowDataLoss: true }),
  );
  assert.match(refusal, "view names depends on column name");
  assert.is((await postgresSchema(db))[0].body, schema);
});

test("of several engines that start at once with a new schema, one migrates and the others find it done", async () => {
  const db = await newDatabase();
  await using({ schema: BLOG, db, load: ROWS });
  const model = modelOf(edit("age: String", "age: Int"));
  const reports = await Promise.all([1, 2, 3].map(() => migratePostgres(model, db, {})));
  assert.equal(reports.map(({ steps }) => steps.length).sort(), [0, 0, 1]);
});

test("a newer format, a migration under readOnly, and sql that PostgreSQL cannot run are refused", async () => {
  const db = await newDatabase();
  await using({ schema: BLOG, db });
  await using({ schema: edit("age: String", ""), db, readOnly: true }, (client) =>
    client.ids("readUser", []),
  );
  assert.match(
    await messageOf(using({ schema: edit("age:", "more: Int age:"), db, readOnly: true })),
    "--read-only rules out",
  );
  assert.match(
    await messageOf(
      using({ schema: edit("type Post", 'type Post @check(name: "c", sql: "instr(title, 1) > 0")'), db }),
    ),
    'The sql of the check "c" on Post: function instr(text, integer) does not exist',
  );
  await query(db, "update _sdlite set format = 99");
  assert.match(await messageOf(using({ schema: BLOG, db })), "has format 99");
});

test.run();
