import { test } from "uvu";
import { withEngine } from "../../../support/engine.js";

const remove = (type, id) => `mutation { delete${type}(input: { id: ${JSON.stringify(id)} }) { id } }`;

test("@onDelete cascades, restricts or clears, from either side of a one-to-one", () =>
  withEngine(
    `type P { id: ID!  z: Z } type C { id: ID!  p: P @onDelete(action: CASCADE) } type R { id: ID!  p: P @onDelete(action: RESTRICT) }
     type N { id: ID!  p: P } type Z { id: ID!  p: P @onDelete(action: CASCADE) }`,
    {
      rows: {
        Z: [{ id: "z" }],
        P: [{ id: "p", z: "z" }],
        C: [{ id: "c", p: "p" }],
        R: [{ id: "r", p: "p" }],
        N: [{ id: "n", p: "p" }],
      },
    },
    async (api) => {
      await api.fails(remove("P", "p"), "RELATION_VIOLATION");
      await api.data(remove("R", "r"));
      await api.data(remove("P", "p"));
      await api.ids("readC", []);
      await api.ids("readZ", []);
      await api.is("{ readN { p { id } } }", [{ p: null }]);
    },
  ));

test("an embedded object is checked, filtered and selected, and its to-one reads null once the row is gone", () =>
  withEngine(
    `type U { id: ID! }  type T { id: ID!  home: A  stops: [A!]! }
     type A @embedded { city: String! @constraint(minLength: 2)  floor: Int @default(value: 0)  host: U }`,
    { rows: { U: [{ id: "u" }] } },
    async (api) => {
      await api.fails('mutation { createT(input: { home: { city: "x" } }) { id } }', "CONSTRAINT_VIOLATION");
      await api.data(
        'mutation { createT(input: { id: "t", home: { city: "Oslo", host: { connect: "u" } }, stops: [{ city: "Rome" }, { city: "Bern" }] }) { id } }',
      );
      const read =
        '{ readT(input: { home: { city: { eq: "Oslo" } } }) { home { floor host { id } } stops { city } } }';
      const stops = [{ city: "Rome" }, { city: "Bern" }];
      await api.is(read, [{ home: { floor: 0, host: { id: "u" } }, stops }]);
      await api.data(remove("U", "u"));
      await api.is(read, [{ home: { floor: 0, host: null }, stops }]);
    },
  ));

test("links through a type have their own data", () =>
  withEngine(
    `type U { id: ID!  teams: [T!]! @relation(through: "M") }  type T { id: ID!  users: [U!]! }
     type M { user: U! @id  team: T! @id  role: String! @default(value: "member") }`,
    {
      rows: { U: [{ id: "u" }], T: [{ id: "a" }, { id: "b" }], M: [{ user: "u", team: "a", role: "lead" }] },
    },
    async (api) => {
      await api.is(
        'mutation { updateU(input: { id: "u", teams: { connect: ["b"] } }) { teams_page { edges { link { role } node { id } } } } }',
        [
          {
            teams_page: {
              edges: [
                { link: { role: "lead" }, node: { id: "a" } },
                { link: { role: "member" }, node: { id: "b" } },
              ],
            },
          },
        ],
      );
      await api.is('{ getT(id: "b") { users { id } } }', { users: [{ id: "u" }] });
      await api.is(
        'mutation { updateU(input: { id: "u", teams: { disconnect: ["a"] } }) { teams { id } } }',
        [{ teams: [{ id: "b" }] }],
      );
    },
  ));

test("a composite key holds to-ones, and is pointed at", () =>
  withEngine(
    "type O { id: Int! }  type L { order: O! @id  n: Int! @id  notes: [N!]! }  type N { id: ID!  line: L! }",
    { rows: { O: [{ id: 7 }], L: [{ order: 7, n: 1 }] } },
    (api) =>
      api.is(
        'mutation { createN(input: { id: "n", line: { connect: { order: 7, n: 1 } } }) { line { order { id } notes { id } } } }',
        [{ line: { order: { id: 7 }, notes: [{ id: "n" }] } }],
      ),
  ));

test("relations point at interfaces and unions, from both sides", () =>
  withEngine(
    `interface Media { id: ID!  title: String!  owner: U }  union Liked = Song | Film
     type Song implements Media { id: ID!  title: String!  owner: U  likes: [Like!]! }
     type Film implements Media { id: ID!  title: String!  owner: U }
     type U { id: ID!  media: [Media!]! }  type Like { id: ID!  of: Liked! }`,
    {
      rows: {
        U: [{ id: "u" }],
        Song: [{ id: "1", title: "b", owner: "u" }],
        Film: [{ id: "1", title: "a", owner: "u" }],
      },
    },
    async (api) => {
      await api.is("{ readU { media(order: { title: ASC }) { __typename } media_aggregate { count } } }", [
        { media: [{ __typename: "Film" }, { __typename: "Song" }], media_aggregate: { count: 2 } },
      ]);
      await api.is('{ readMedia(input: { title: { eq: "b" } }) { owner { id } } }', [{ owner: { id: "u" } }]);
      await api.data('mutation { createLike(input: { id: "l", of: { Song: { connect: "1" } } }) { id } }');
      await api.is("{ readSong { likes { id } } }", [{ likes: [{ id: "l" }] }]);
      await api.is(
        'mutation { updateLike(input: { id: "l", of: { Film: { connect: "1" } } }) { of { __typename } } }',
        [{ of: { __typename: "Film" } }],
      );
      await api.is("{ readSong { likes { id } } }", [{ likes: [] }]);
      await api.fails(remove("Film", "1"), "RELATION_VIOLATION");
    },
  ));

test("a field that one implementation hides cannot be reached through the interface", () =>
  withEngine(
    "interface I { id: ID!  s: String } type A implements I { id: ID!  s: String @hidden } type B implements I { id: ID!  s: String }",
    {},
    async (api) => {
      for (const operation of [
        '{ readI(input: { s: { eq: "x" } }) { id } }',
        "{ aggregateI { max { s } } }",
        "{ readI { s } }",
      ])
        await api.fails(operation, "GRAPHQL_VALIDATION_FAILED");
    },
  ));

test("a relation and a declared field share one column, and either one writes it", () =>
  withEngine(
    `type U @model { id: ID @primaryKey  posts: [P] @hasMany(foreignKey: "by") }
     type P @model { id: ID @primaryKey  by: String!  author: U @belongsTo(sourceKey: "by") }`,
    {},
    async (api) => {
      await api.is(
        'mutation { createU(input: { id: "u", posts: { create: [{ id: "1" }] } }) { posts { by } } }',
        [{ posts: [{ by: "u" }] }],
      );
      await api.is('mutation { createP(input: { by: "u" }) { author { id } } }', [{ author: { id: "u" } }]);
      await api.is('mutation { createP(input: { author: { connect: "u" } }) { by } }', [{ by: "u" }]);
      await api.fails('mutation { createP(input: { by: "nobody" }) { id } }', "NOT_FOUND");
      await api.fails(remove("U", "u"), "RELATION_VIOLATION");
    },
  ));

test("a String field may hold a number key, with no field that points back", () =>
  withEngine(
    `type O @model { id: Int @primaryKey  lines: [L] @hasMany  goods: [G] @belongsToMany(through: "L") }
     type G @model { id: Int @primaryKey }
     type L @model { id: ID  OId: String  GId: String  good: G @belongsTo }`,
    { rows: { G: [{ id: 5 }] } },
    async (api) => {
      await api.is(
        'mutation { createO(input: { id: 1, lines: { create: [{ id: "l", good: { connect: 5 } }] } }) { lines { OId GId good { id } } goods { id } } }',
        [{ lines: [{ OId: "1", GId: "5", good: { id: 5 } }], goods: [{ id: 5 }] }],
      );
      await api.ids("readO(input: { lines: { good: { id: { eq: 5 } } } })", [1]);
      await api.data(remove("O", 1));
      await api.is("{ readL { OId } }", [{ OId: null }]);
    },
  ));

test("Prisma 1's cascade deletes the rows that a field holds, whatever the kind of relation", () =>
  withEngine(
    `type S { id: ID! @id  bell: B @relation(link: INLINE, onDelete: CASCADE)  ropes: [R!]! @relation(onDelete: CASCADE) }
     type B { id: ID! @id }  type R { id: ID! @id }`,
    {
      rows: {
        B: [{ id: "b" }],
        R: [{ id: "r" }, { id: "spare" }],
        S: [{ id: "s", bell: "b", ropes: ["r"] }],
      },
    },
    async (api) => {
      await api.data(remove("S", "s"));
      await api.ids("readB", []);
      await api.ids("readR", ["spare"]);
    },
  ));

test.run();
