import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../support/engine.js";
import { errorsOf, modelOf, warningsOf } from "../../support/schema.js";

test("an argument of another tool's directive that has no effect is warned of", () => {
  for (const [schema, expected] of [
    [
      `type A @model { Id: Int @primaryKey  bs: [B] @hasMany(foreignkey: "x") } type B @model { Id: Int }`,
      "Did you mean `foreignKey`?",
    ],
    [
      "type A @model { Id: Int @primaryKey  turn: Int @autoIncrement }",
      "counts only on an `Int` that is the whole key",
    ],
    ["type A @model { Id: String @primaryKey @autoIncrement }", "A text key gets a UUID"],
    ['type A { id: Int! @id @sequence(name: "s", initialValue: 100) }', "`initialValue` of `@sequence`"],
    [`type A { id: ID!  "@db(length: 5)" s: String }`, "`length` of `@db`"],
    [
      `directive @key(fields: String!) repeatable on OBJECT type A @key(fields: "id") @key(fields: "sku") { id: ID!  sku: ID }`,
      '`@key(fields: "sku")` has no effect',
    ],
  ]) {
    const warnings = warningsOf(schema);
    assert.is(warnings.length, 1, `${schema}: ${warnings}`);
    assert.match(warnings[0], expected);
  }
});

test("sGraph's sourceKey and targetKey join on the field that they name", () =>
  withEngine(
    `type Land @model { Id: Int @primaryKey  Code: String @unique  Towns: [Town] @hasMany(foreignKey: "In", sourceKey: "Code") }
     type Town @model { Id: Int @primaryKey  In: String  Land: Land @belongsTo(foreignKey: "In", targetKey: "Code") }`,
    {
      rows: {
        Land: [
          { Id: 1, Code: "2" },
          { Id: 2, Code: "NO" },
        ],
        Town: [
          { Id: 7, In: "2" },
          { Id: 8, In: "?" },
        ],
      },
    },
    async (api) => {
      await api.is("{ readTown { Land { Id Towns { Id } } } }", [
        { Land: { Id: 1, Towns: [{ Id: 7 }] } },
        { Land: null },
      ]);
      await api.is("{ readLand(input: { Towns_count: { eq: 0 } }) { Id } }", [{ Id: 2 }]);
      const refusal = await api.engine.load({ Land: [{ Id: 3, Towns: [8] }] }).catch((error) => error);
      assert.match(refusal.message, "Land.Towns only reads");
      await api.engine.seed({ count: 4 });
      await api.is("{ readTown(input: { Land: null }) { Id } }", [{ Id: 8 }]);
    },
  ));

test("a join that only reads follows rules, soft delete and live queries", () =>
  withEngine(
    `type Land @softDelete @allow(role: "user", to: [READ], where: { open: { eq: true } }) { id: ID!  code: String @unique  open: Boolean }
     type Town @history @allow(role: "user", to: [READ]) { id: ID!  code: String  land: Land @relation(fields: "code", references: "code", constraint: false) }`,
    { rows: { Land: [{ id: "l", code: "x", open: false }], Town: [{ id: "t", code: "x" }] } },
    async (api) => {
      const live = api.engine.subscribe("subscription { readTown { land { id } } }", undefined, {
        auth: { sub: "u" },
      });
      const next = async () => (await live.next()).value.data.readTown[0].land;
      assert.is(await next(), null);
      await api.data(`mutation { updateLand(input: { id: "l", open: true }) { id } }`);
      assert.equal(await next(), { id: "l" });
      await api.data(`mutation { deleteLand(input: { id: "l" }) { id } }`);
      assert.is(await next(), null);
      await live.return();
      await api.is(`mutation { cloneTown(input: { id: "t" }) { code revisions { action } } }`, [
        { code: "x", revisions: [{ action: "CREATE" }] },
      ]);
    },
  ));

test("misuses of a relation's fields and of a made default are refused", () => {
  const town = (field) =>
    errorsOf(`type Land { id: ID!  n: Int }  type Town { id: ID!  code: String  ${field} }`).join();
  assert.match(town(`land: Land @relation(fields: "cod")`), "Did you mean `code`?");
  assert.match(town(`land: Land @relation(fields: ["id", "code"])`), "must name as many fields");
  assert.match(town(`land: Land @relation(fields: "code", references: "n")`), "cannot join on");
  assert.match(town("land: Land @relation(constraint: false)"), "goes with `fields`");
  assert.match(town(`land: Land @relation(columns: ["A", "B"])`), "many-to-many's table");
  assert.match(town("n: Int @default(generate: CUID)"), "makes text");
  assert.match(town(`s: String @default(value: "a", claim: "sub")`), "or else one of");
});

test("generated ids have their tools' forms, from create and from a data file", () => {
  const forms = {
    UUID: /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/,
    UUID7: /^[\da-f]{8}-[\da-f]{4}-7/,
    CUID: /^c[\da-z]{24}$/,
    CUID2: /^[a-z][\da-z]{23}$/,
    ULID: /^0[\dA-HJKMNP-TV-Z]{25}$/,
    NANOID: /^[\w-]{21}$/,
    OBJECT_ID: /^[\da-f]{24}$/,
  };
  const names = Object.keys(forms);
  const fields = names.map((form) => `${form}: String! @unique @default(generate: ${form})`);
  return withEngine(`type A { ${fields.join(" ")} }`, { rows: { A: [{}, {}] } }, async (api) => {
    await api.data("mutation { createA(inputs: [{}, {}]) { id } }");
    const all = await api.one(`{ readA { ${names.join(" ")} } }`);
    assert.is(all.length, 4);
    for (const row of all) for (const form of names) assert.match(row[form], forms[form]);
  });
});

test("sGraph's validations need no association, and leave Date as it was", () =>
  withEngine("type Kid @model { Id: ID  Age: Int @validate_max(value: 9)  Born: Date }", {}, async (api) => {
    await api.fails("mutation { createKid(input: { Age: 10 }) { Id } }", "CONSTRAINT_VIOLATION");
    await api.is(
      "mutation ($at: Date) { createKid(input: { Born: $at }) { Born } }",
      [{ Born: "2020-01-01T10:00:00.000Z" }],
      { at: "2020-01-01T10:00Z" },
    );
  }));

test("Graphback's timestamps take milliseconds, and its old names rename a type", async () => {
  const schema = `""" @model @db(oldNames: ['Beep']) """ type Ping { id: ID!  at: GraphbackTimestamp }`;
  assert.is(modelOf(schema).types.get("Ping").oldName, "Beep");
  await withEngine(schema, {}, async (api) => {
    await api.is("mutation { createPing(input: { at: 86400000 }) { at } }", [
      { at: "1970-01-02T00:00:00.000Z" },
    ]);
    await api.is(
      "query ($t: GraphbackTimestamp) { aggregatePing(input: { at: { eq: $t } }) { count } }",
      { count: 1 },
      { t: 86400000 },
    );
  });
});

test("a subgraph keeps the schema's @shareable", () =>
  withEngine(
    "directive @shareable on FIELD_DEFINITION | OBJECT  type A { id: ID!  n: Int @shareable }  type B @shareable { id: ID! }",
    { federation: true },
    async (api) => {
      const { sdl } = await api.one("{ _service { sdl } }");
      assert.match(sdl, /^ {2}n: Int @shareable$/m);
      assert.match(sdl, /^type B .*@key\(fields: "id"\) @shareable \{$/m);
    },
  ));

test.run();
