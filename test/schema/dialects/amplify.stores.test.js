import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../support/engine.js";
import { fieldsOf, modelOf, relationsOf, warningsOf } from "../../support/schema.js";

test("owners, editors and groups get what their rules give, and no more", () =>
  withEngine(
    `type Memo @model @auth(rules: [
      { allow: owner }
      { allow: owner, ownerField: "editors", operations: [read, update] }
      { allow: groups, groups: ["Audit"], operations: [read] }
      { allow: groups, groupsField: "teams", operations: [read] }
    ]) { id: ID!  text: String  editors: [String]  pay: Int @auth(rules: [{ allow: owner }]) }`,
    {},
    async (api) => {
      const [ann, bo] = [api.as({ sub: "ann" }), api.as({ sub: "bo" })];
      await ann.is(
        `mutation { createMemo(inputs: [{ id: "a", pay: 1, editors: ["bo"] }, { id: "b", teams: ["red"] }]) { owner editors } }`,
        [
          { owner: "ann", editors: ["bo"] },
          { owner: "ann", editors: null },
        ],
      );
      await bo.fails(`mutation { createMemo(input: { owner: "ann" }) { id } }`, "FORBIDDEN");
      await bo.ids("readMemo", ["a"]);
      await bo.fails("{ readMemo { pay } }", "FORBIDDEN");
      await bo.is(`mutation { updateMemo(input: { id: "a", text: "hi" }) { text } }`, [{ text: "hi" }]);
      await bo.fails(`mutation { deleteMemo(input: { id: "a" }) { id } }`, "FORBIDDEN");
      await api.as({ sub: "cy", "cognito:groups": ["red"] }).ids("readMemo", ["b"]);
      await api.as({ sub: "di", roles: ["Audit"] }).ids("readMemo", ["a", "b"]);
      await api.as(null).fails("{ readMemo { id } }", "FORBIDDEN");
    },
  ));

test("a rule that cannot be translated lets no one in, and says so", async () => {
  for (const rule of [
    "allow: custom",
    'allow: groups, groups: ["user"]',
    'allow: groups, groups: ["Staff"], groupClaim: "departments"',
    'allow: owner, ownerField: "n"',
    "allow: private, operations: [get]",
    "allow: private, operation: [create]",
  ]) {
    const schema = `type Vault @model @auth(rules: [{ ${rule} }]) { id: ID!  n: Int }`;
    assert.match(warningsOf(schema).join(), /lets no one in|allows no reading/, rule);
    await withEngine(schema, { implicitAllow: true }, (api) =>
      api.as({ sub: "1", roles: ["Staff", "user"] }).fails("{ readVault { id } }", "FORBIDDEN"),
    );
  }
});

test("a model without rules is shut, unless the global rule opens it", async () => {
  const schema = "type A @model @auth(rules: [{ allow: private }]) { id: ID! }  type B @model { id: ID! }";
  assert.match(warningsOf(schema).join(), "No rule allows");
  await withEngine(schema, {}, (api) => api.as({ sub: "x" }).fails("{ readB { id } }", "FORBIDDEN"));
  await withEngine(
    `${schema} input AMPLIFY { globalAuthRule: AuthRule = { allow: public } }`,
    {},
    async (api) => {
      await api.as(null).ids("readB", []);
      await api.as(null).fails("{ readA { id } }", "FORBIDDEN");
    },
  );
});

test("both transformers' connections use the fields that Amplify does", () => {
  const [first, second] = [
    `type Farm @model { id: ID!  at: AWSDate  cows: [Cow] @connection(keyName: "byFarm", fields: ["id"])  hens: [Hen] @connection(name: "Coop") }
     type Cow @model @key(name: "byFarm", fields: ["farmID", "tag"]) { id: ID!  tag: Int!  farmID: ID!  farm: Farm @connection(fields: ["farmID"]) }
     type Hen @model { id: ID!  farm: Farm @connection(name: "Coop") }`,
    `type Farm @model { id: ID!  at: AWSDate  cows: [Cow] @hasMany(indexName: "byFarm", fields: ["id"])  hens: [Hen] @hasMany }
     type Cow @model { id: ID!  tag: Int!  farmID: ID! @index(name: "byFarm", sortKeyFields: ["tag"])  farm: Farm @belongsTo(fields: ["farmID"]) }
     type Hen @model { id: ID!  farm: Farm @belongsTo }`,
  ];
  const expected = (column) => [
    "Cow.farm <-> Farm.cows | many-to-one | column Cow.farmID, on delete restrict",
    `Hen.farm <-> Farm.hens | many-to-one | column Hen.${column}, on delete set null`,
  ];
  assert.equal(relationsOf(first), expected("henFarmId"));
  assert.equal(relationsOf(second), expected("farmHensId"));
  assert.equal([warningsOf(first), warningsOf(second)], [[], []]);
});

test("composite keys, one-sided lists, links and joins on other fields are written and read", () =>
  withEngine(
    `type Town @model(timestamps: null) {
       land: String! @primaryKey(sortKeyFields: ["name"])  name: String!  zip: String
       inns: [Inn] @hasMany  near: [Inn] @hasMany(indexName: "byZip", fields: ["zip"])  fairs: [Fair] @manyToMany(relationName: "Held")
     }
     type Inn @model { id: ID!  zip: String @index(name: "byZip")  sign: Sign }
     type Fair @model { id: ID!  towns: [Town] @manyToMany(relationName: "Held") }
     type Sign { id: ID!  text: String }`,
    {},
    (api) =>
      api.is(
        `mutation { createTown(input: { land: "no", name: "Å", zip: "1", fairs: { create: { id: "f" } }, inns: { create: { zip: "1", sign: { id: "s" } } } }) {
           inns { townInnsLand townInnsName } near { sign { id } } fairs { towns { name } } } }`,
        [
          {
            inns: [{ townInnsLand: "no", townInnsName: "Å" }],
            near: [{ sign: { id: "s" } }],
            fairs: [{ towns: [{ name: "Å" }] }],
          },
        ],
      ),
  ));

test("@model's arguments remove operations and name the timestamps", () => {
  const type = modelOf(
    `type Log @model(queries: null, mutations: { create: "log" }, subscriptions: null, timestamps: { createdAt: "at", updatedAt: null }) { mail: AWSEmail }`,
  ).types.get("Log");
  assert.equal(fieldsOf(type), ["id: ID!", "mail: Email", "at: DateTime!"]);
  const off = Object.keys(type.operations).filter((flag) => !type.operations[flag]);
  assert.equal(off, ["get", "read", "update", "delete", "bulk", "subscribe"]);
});

test("a schema that also loads as a plain one gains no field", () => {
  const schema = `type A @model @auth(rules: [{ allow: public }]) { id: ID!  bs: [B] @connection(name: "AB") }  type B @model { id: ID!  a: A @connection(name: "AB") }`;
  assert.equal(fieldsOf(modelOf(schema).types.get("B")), ["id: ID!", "a: A"]);
  assert.equal(fieldsOf(modelOf(schema).types.get("A")), ["id: ID!", "bs: [B]"]);
  assert.match(warningsOf(schema).join(), "--dialect amplify");
  assert.equal(relationsOf(schema), ["B.a <-> A.bs | many-to-one | column B.a, on delete set null"]);
});

test("a schema that may have stored rows before its @auth held is told that they have no owner", () => {
  const diary = (date) => `type Diary @model @auth(rules: [{ allow: owner }]) { id: ID!  started: ${date} }`;
  assert.match(warningsOf(diary("String")).join(), "may have no owner: set one as the admin role.");
  assert.equal(warningsOf(diary("AWSDate")), []);
});

test("a schema that also loads as a plain one keeps its id as the key, and Amplify's key as unique", () =>
  withEngine(`type Cook @model @key(fields: ["mail"]) { id: ID!  mail: String! }`, {}, async (api) => {
    await api.data(`mutation { createCook(input: { id: "a", mail: "m" }) { id } }`);
    await api.is(`{ getCook(id: "a") { mail } }`, { mail: "m" });
    await api.fails(`mutation { createCook(input: { mail: "m" }) { id } }`, "UNIQUE_VIOLATION");
  }));

test.run();
