import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const INVALID = "GRAPHQL_VALIDATION_FAILED";
const REFUSED = "CONSTRAINT_VIOLATION";

test("each visibility directive leaves a field in its own parts of the API", () =>
  withEngine(
    `type T { id: ID!  r: Int @readOnly  w: Int @writeOnly  c: Int @createOnly  h: Int @hidden  i: Int @immutable
      p: String @password  f: Int @field(filter: false)  o: Int @field(order: false) }`,
    {},
    async (api) => {
      const parts = {};
      for (const name of ["T", "CreateTInput", "UpdateTInput", "ReadTInput", "OrderTInput"]) {
        const type = await api.one(`{ __type(name: "${name}") { fields { name } inputFields { name } } }`);
        parts[name] = (type.fields ?? type.inputFields)
          .map((field) => field.name)
          .filter((each) => each.length === 1)
          .join("");
      }
      assert.equal(parts, {
        T: "rifo",
        CreateTInput: "wcipfo",
        UpdateTInput: "wpfo",
        ReadTInput: "rio",
        OrderTInput: "rif",
      });
    },
  ));

test("a read-only key is generated, and still names its row", () =>
  withEngine("type T { id: Int! @readOnly  n: Int @default(value: 3) }", {}, async (api) => {
    await api.fails("mutation { createT(input: { id: 5 }) { id } }", INVALID);
    await api.is("mutation { createT(input: {}) { id n } }", [{ id: 1, n: 3 }]);
    await api.is("mutation { updateT(input: { id: 1, n: 4 }) { n } }", [{ n: 4 }]);
  }));

test("an immutable to-one is not changed from its other side", () =>
  withEngine(
    "type U { id: ID!  posts: [P!]! } type P { id: ID!  by: U @immutable }",
    { rows: { U: [{ id: "a" }, { id: "b" }], P: [{ id: "p", by: "a" }] } },
    async (api) => {
      assert.ok(
        (await api.run('mutation { updateU(input: { id: "b", posts: { connect: ["p"] } }) { id } }')).errors,
      );
      await api.is("{ readP { by { id } } }", [{ by: { id: "a" } }]);
    },
  ));

test("@model's flags remove an operation in all its forms", () =>
  withEngine(
    "type U { id: ID!  logs: [L!]! } type L @model(delete: false, update: false, read: false) { id: ID!  n: Int }",
    {},
    async (api) => {
      for (const operation of [
        'mutation { deleteL(input: { id: "l" }) { id } }',
        "mutation { deleteManyL(all: true) { affected } }",
        'mutation { upsertL(input: { id: "l" }) { id } }',
        'mutation { updateU(input: { id: "u", logs: { delete: ["l"] } }) { id } }',
        "{ aggregateL { count } }",
      ])
        await api.fails(operation, INVALID);
      await api.is('{ getL(id: "l") { id } }', null);
    },
  ));

test("a constraint holds on create, on update and on an atomic add", () =>
  withEngine(
    `type T { id: ID!  n: Int @constraint(min: 1, max: 5)  s: String @constraint(maxLength: 2, pattern: "^[a-zé]+$")
      d: Decimal @constraint(precision: 4, scale: 2)  o: String @constraint(oneOf: ["a"])  day: LocalDate @constraint(min: "2020-01-01")  m: Email }`,
    {},
    async (api) => {
      await api.data(
        'mutation { createT(input: { id: "t", n: 5, s: "éé", d: "99.99", o: "a", day: "2020-01-01", m: "a@b.org" }) { id } }',
      );
      for (const change of [
        "n: 0",
        "n_add: 1",
        's: "abc"',
        's: "A"',
        'd: "100"',
        'd: "0.001"',
        'o: "b"',
        'day: "2019-12-31"',
      ])
        await api.fails(`mutation { updateT(input: { id: "t", ${change} }) { id } }`, REFUSED);
      await api.fails('mutation { updateT(input: { id: "t", m: "nobody" }) { id } }', INVALID);
    },
  ));

test("checks and computed fields read renamed columns, and decimals as numbers", () =>
  withEngine(
    `type Line @db(name: "order lines") @check(name: "cheap", sql: "unitPrice < 10", message: "Too dear.") @order(by: { total: DESC }) {
      id: Int!  unitPrice: Decimal! @db(name: "unit price")  count: Int!
      total: Int @computed(sql: "count * 2", stored: true)  big: Boolean @computed(sql: "total > 4")
    }`,
    {
      rows: {
        Line: [
          { id: 1, unitPrice: "9", count: 1 },
          { id: 2, unitPrice: "2.5", count: 3 },
        ],
      },
    },
    async (api) => {
      await api.is("{ readLine { total big } }", [
        { total: 6, big: true },
        { total: 2, big: false },
      ]);
      await api.ids("readLine(input: { big: { eq: false } })", [1]);
      assert.match(
        await api.fails('mutation { updateLine(input: { id: 1, unitPrice: "10" }) { id } }', REFUSED),
        "Too dear.",
      );
    },
  ));

test("ranges may touch but not overlap, among the rows that match and agree", () =>
  withEngine(
    `type Room { id: ID! }
     type Stay @noOverlap(start: "from", end: "to", per: ["room"], where: { off: { eq: false } }) {
       id: Int!  room: Room!  from: Int!  to: Int!  off: Boolean! @default(value: false) }`,
    { rows: { Room: [{ id: "a" }, { id: "b" }], Stay: [{ id: 1, room: "a", from: 1, to: 3 }] } },
    async (api) => {
      const stay = (room, rest) =>
        `mutation { createStay(input: { room: { connect: "${room}" }, ${rest} }) { id } }`;
      await api.fails(stay("a", "from: 2, to: 4"), REFUSED);
      await api.data(stay("a", "from: 3, to: 4"));
      await api.data(stay("b", "from: 2, to: 4"));
      const [{ id }] = await api.one(stay("a", "from: 0, to: 9, off: true"));
      await api.fails(`mutation { updateStay(input: { id: ${id}, off: false }) { id } }`, REFUSED);
    },
  ));

test("a unique field may ignore case, and a group is unique as a whole", () =>
  withEngine(
    'type T @unique(fields: ["a", "b"]) { id: ID!  mail: String @unique(ignoreCase: true)  a: Int  b: Int }',
    { rows: { T: [{ id: "t", mail: "Ann@x.org", a: 1, b: 1 }] } },
    async (api) => {
      await api.fails('mutation { createT(input: { mail: "ANN@X.ORG" }) { id } }', "UNIQUE_VIOLATION");
      await api.fails("mutation { createT(input: { a: 1, b: 1 }) { id } }", "UNIQUE_VIOLATION");
      await api.data("mutation { createT(input: { a: 1, b: 2 }) { id } }");
      await api.is('{ getT(mail: "ann@x.org") { id } }', { id: "t" });
    },
  ));

test("the engine keeps times, authors and the version", () =>
  withEngine(
    "type U { id: ID! } type T @timestamps { id: ID!  n: Int  by: U @createdBy  last: String @updatedBy  v: Int! @version }",
    { rows: { U: [{ id: "ann" }] } },
    async (api) => {
      const [made] = await api
        .as({ sub: "ann" })
        .one('mutation { createT(input: { id: "t" }) { createdAt updatedAt } }');
      assert.is(made.updatedAt, made.createdAt);
      await api
        .as({ sub: "bob" })
        .is('mutation { updateT(input: { id: "t", n: 1, v: 1 }) { by { id } last v createdAt } }', [
          { by: { id: "ann" }, last: "bob", v: 2, createdAt: made.createdAt },
        ]);
      await api.fails('mutation { updateT(input: { id: "t", n: 2, v: 1 }) { id } }', "CONFLICT");
      await api.fails('mutation { updateT(input: { id: "t", createdAt: "2020-01-01" }) { id } }', INVALID);
    },
  ));

test("a soft delete cascades, frees unique values, and is undone by a restore", () =>
  withEngine(
    `type F @softDelete { id: ID!  name: String @unique  by: ID @deletedBy  docs: [D!]! }
     type D @softDelete { id: ID!  f: F! @onDelete(action: CASCADE) }`,
    { rows: { F: [{ id: "f", name: "x" }], D: [{ id: "d", f: "f" }] } },
    async (api) => {
      await api.as({ sub: "ann" }).data('mutation { deleteF(input: { id: "f" }) { id } }');
      await api.ids("readD", []);
      await api.is("{ readF(deleted: ONLY) { by } }", [{ by: "ann" }]);
      await api.data('mutation { createF(input: { id: "g", name: "x" }) { id } }');
      await api.fails('mutation { restoreF(input: { id: "f" }) { id } }', "UNIQUE_VIOLATION");
      await api.data('mutation { deleteF(input: { id: "g" }, force: true) { id } }');
      await api.is('mutation { restoreF(input: { id: "f" }) { by deletedAt docs { id } } }', [
        { by: null, deletedAt: null, docs: [{ id: "d" }] },
      ]);
    },
  ));

test("history keeps each change, oldest first, without the fields that results leave out", () =>
  withEngine(
    "type D @history @softDelete { id: Int!  text: String  tags: [String!]  pin: String @writeOnly }",
    {},
    async (api) => {
      await api
        .as({ sub: "ann" })
        .data('mutation { createD(input: { text: "one", tags: ["a"], pin: "1" }) { id } }');
      for (let n = 0; n < 9; n++)
        await api.data(`mutation { updateD(input: { id: 1, text: "v${n}" }) { id } }`);
      await api.data("mutation { deleteD(input: { id: 1 }) { id } restoreD(input: { id: 1 }) { id } }");
      const { revisions } = await api.one("{ getD(id: 1) { revisions { action by data { text tags } } } }");
      assert.equal(revisions[0], { action: "CREATE", by: "ann", data: { text: "one", tags: ["a"] } });
      assert.equal(
        revisions.map(({ action }) => action),
        ["CREATE", ...Array(9).fill("UPDATE"), "DELETE", "RESTORE"],
      );
      await api.fails("{ readD { revisions { data { pin } } } }", INVALID);
    },
  ));

test("a revision does not open a field that a rule closes", () =>
  withEngine(
    `type D @history @allow(role: "anyone", to: [READ]) {
      id: ID!  owner: ID  note: String @allow(role: "user", to: [READ], where: { owner: { eq: "$auth.sub" } }) @allow(role: "editor", to: [READ]) }`,
    {},
    async (api) => {
      await api.data('mutation { createD(input: { owner: "ann", note: "n" }) { id } }');
      const read = "{ readD { revisions { data { note } } } }";
      await api.as({ sub: "bob" }).fails(read, "FORBIDDEN");
      await api.as({ sub: "eve", roles: ["editor"] }).is(read, [{ revisions: [{ data: { note: "n" } }] }]);
    },
  ));

test("a search finds words in the @search fields alone", () =>
  withEngine(
    'type T { id: Int!  title: String @search @db(name: "the title")  note: String }',
    {
      rows: {
        T: [
          { id: 1, title: "École normale" },
          { id: 2, note: "école" },
        ],
      },
    },
    (api) => api.ids('readT(search: "ecol")', [1]),
  ));

test("a File keeps its name, type and size", () =>
  withEngine("type T { id: ID!  f: File }", {}, (api) =>
    api.is(
      "mutation ($input: CreateTInput) { createT(input: $input) { f { name contentType size } } }",
      [{ f: { name: "a.txt", contentType: "text/plain", size: 3 } }],
      { input: { f: { name: "a.txt", contentType: "text/plain", data: "YWJj" } } },
    ),
  ));

test.run();
