import fc from "fast-check";
import { buildASTSchema, parse, print, Source, validateSchema } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { directiveDeclarations } from "../../schema/directives.ts";
import { compileSchema } from "../../schema/index.ts";
import { compiled, errorsOf, fieldsOf, modelOf, warningsOf } from "../support/schema.js";

const names = (parts) => [...parts.keys()];

test("all faults come together, in order, each with its place, its line and its fix", () => {
  const schema = "type User {\n\tid: ID! @uniqe\n  best: Pots\n}\r\ntype Post @fancy { id: ID! }";
  assert.throws(
    () => compiled(schema),
    ({ message }) =>
      message ===
      [
        "s.graphql:2:10: error: Unknown directive `@uniqe`. Did you mean `@unique`?",
        "   id: ID! @uniqe",
        "           ^",
        "",
        "s.graphql:3:9: error: Unknown type `Pots`. Did you mean `Post`?",
        "    best: Pots",
        "          ^",
        "",
        "s.graphql:5:11: warning: Unknown directive `@fancy` has no effect. Remove it, or declare it to carry it over to the API.",
        "  type Post @fancy { id: ID! }",
        "            ^",
      ].join("\n"),
  );
});

test("each definition's syntax error is reported", () => {
  assert.equal(errorsOf("type A { a: Int; }\ntype B { b: Int }\ntype C { c Int }\ntype D { d: Int"), [
    'Syntax Error: Unexpected character: ";". Remove the `;`.',
    'Syntax Error: Expected ":", found Name "Int".',
    "Syntax Error: Expected Name, found <EOF>. A `}` or `)` may be missing.",
  ]);
});

test("the files of a folder are one schema, with extensions in any order and files that hold only comments", () => {
  const files = [
    "extend type User { age: Int } extend type Query { a: Int } extend enum Role { GUEST }",
    "# nothing yet\n",
    "\uFEFFtype User { role: Role } enum Role { ADMIN } extend type Query { b: Int }",
  ];
  const { model } = compileSchema(files.map((text, index) => new Source(text, `${index}.graphql`)));
  assert.equal(fieldsOf(model.types.get("User")), ["id: ID!", "role: Role", "age: Int"]);
  assert.equal(
    model.enums.get("Role").values.map(({ name }) => name),
    ["ADMIN", "GUEST"],
  );
  assert.equal(
    model.queries.map(({ name }) => name),
    ["a", "b"],
  );
});

test("the older spellings of interfaces and of empty types are read", () => {
  const model = modelOf(`
    interface A { a: Int }  interface B { b: Int }  interface C { b: Int }
    type T implements A, B C, Node { a: Int  b: Int  "implements A, B {}" c: Int }
    type Empty { # nothing
    }`);
  assert.equal(
    model.types.get("T").interfaces.map(({ name }) => name),
    ["A", "B", "C"],
  );
  assert.is(model.types.get("T").fields.get("c").description, "implements A, B {}");
  assert.equal(fieldsOf(model.types.get("Empty")), ["id: ID!"]);
});

test("a key is the @id fields, else the field with a key's name, else an added id", () => {
  const { types } = modelOf(`
    scalar Sku
    type A { id: Int  x: String @id  y: Int @id }  type B { _id: String }  type C { n: Int }
    type D { Id: Int }  type E { id: Sku }  type F { mail: Email @id }`);
  assert.equal(
    [...types.values()].map(({ key }) => [
      key.fields.map((field) => `${field.name}: ${field.type.name}`),
      key.generated,
    ]),
    [
      [["x: String", "y: Int"], undefined],
      [["_id: String"], "uuid"],
      [["id: ID"], "uuid"],
      [["Id: Int"], "increment"],
      [["id: ID"], "uuid"],
      [["mail: Email"], undefined],
    ],
  );
});

test("a type without a key is stored, embedded or left to hooks by what refers to it", () => {
  const model = modelOf(`
    type Shop @model { address: Address  report: Report @resolver }
    type Address { city: String }  type Keyed { id: ID! }  type Report { day: Date }
    type Stats { shops: [Shop!]!  home: Address }  union Found = Shop | Stats  input Range { from: Date }
    type Query { stats(range: Range): Stats  find: Found }`);
  assert.equal([names(model.types), names(model.embedded)], [["Shop", "Keyed"], ["Address"]]);
  assert.equal(
    model.definitions.map((node) => print(node).replace(/\s+/g, " ")),
    [
      "type Report { day: DateTime }",
      "type Stats { shops: [Shop!]! home: Address }",
      "union Found = Shop | Stats",
      "input Range { from: DateTime }",
    ],
  );
});

test("a schema block names the roots, and a Subscription with a key is stored", () => {
  const model = modelOf("schema { query: Root } type Root { hello: String } type Subscription { id: ID! }");
  assert.equal([names(model.types), model.queries.map(({ name }) => name)], [["Subscription"], ["hello"]]);
  assert.equal(warningsOf("type A { id: ID! } type Subscription { ticks: Int }"), [
    "`Subscription.ticks` is left out: hooks cannot answer subscriptions. Use the generated `created…`, `updated…` and `deleted…`, or a live query.",
  ]);
});

test("declaring built-ins does no harm, and a type with a built-in's name takes its place", () => {
  assert.equal(validateSchema(buildASTSchema(parse(`${directiveDeclarations} type Query { a: Int }`))), []);
  const model =
    modelOf(`${directiveDeclarations} scalar Date  scalar Email  enum Time { AM PM }  type DateTime { id: ID! }
    type A @timestamps { day: Date  mail: Email @unique  time: Time  other: DateTime }`);
  assert.equal(model.definitions, []);
  assert.equal(
    [...model.types.get("A").fields.values()].map(({ type, column }) => `${type?.kind} ${column?.storage}`),
    [
      "scalar text",
      "scalar datetime",
      "scalar text",
      "enum text",
      "undefined undefined",
      "scalar datetime",
      "scalar datetime",
    ],
  );
});

test("@deprecated and the schema's own directives carry over, and ours do not", () => {
  const { types } = modelOf(`directive @tag(name: String!) on FIELD_DEFINITION
    type A { a: Int @tag(name: "x") @unique @deprecated(reason: "old") }`);
  assert.equal(types.get("A").fields.get("a").directives.map(print), [
    '@tag(name: "x")',
    '@deprecated(reason: "old")',
  ]);
});

test("a quoted default takes the field's type", () => {
  const { types } = modelOf(`enum E { A B }  type P @embedded { x: Int!  y: Int @default(value: 2) }
    type T {
      a: Boolean @default(value: "false")  b: Boolean @default(value: 1)  c: Int @default(value: "3")
      d: [E!] @default(value: "[A, \\"B\\"]")  e: JSON @default(value: "[]")  f: String @default(value: "now")
      g: DateTime @default(value: "2024-03-10")  h: BigInt @default(value: 9007199254740993)
      i: Decimal @default(value: 1.50)  j: P @default(value: { x: 1 })  k: [Int] @default(value: 4)
    }`);
  assert.equal(
    [...types.get("T").fields.values()].slice(1).map((field) => field.default.value),
    [
      false,
      true,
      3,
      ["A", "B"],
      [],
      "now",
      "2024-03-10T00:00:00.000Z",
      "9007199254740993",
      "1.50",
      { x: 1, y: 2 },
      [4],
    ],
  );
});

test("rules, mocks, seeds, old names and migration values reach the model", () => {
  const model = modelOf(`
    type A @allow(role: "user", to: [WRITE], where: { n: { gt: 1 } }) @seed @rename(oldName: "Z") {
      n: Int! @migrationValue(value: "7") @mock(with: "dice") @rename(oldName: "m")
      b: B! @migrationValue(value: 1)
    }
    type B @seed(count: 3) { id: Int! }
    type Query { q: Int @allow(role: "anyone") }`);
  const { rules, seedCount, oldName, fields } = model.types.get("A");
  const n = fields.get("n");
  assert.equal(
    [
      model.guarded,
      rules[0].actions,
      print(rules[0].where).replaceAll(" ", ""),
      seedCount,
      model.types.get("B").seedCount,
      oldName,
    ],
    [true, ["CREATE", "UPDATE", "DELETE"], "{n:{gt:1}}", 100, 3, "Z"],
  );
  assert.equal(
    [n.migrationValue.value, n.mock, n.oldName, fields.get("b").migrationValue.value],
    [7, "dice", "m", 1],
  );
  assert.equal(
    model.queries[0].rules.map(({ role }) => role),
    ["anyone"],
  );
});

test("150 types that all refer to each other compile", () => {
  const range = Array.from({ length: 150 }, (_, index) => index);
  const { model } = compiled(
    range.map((a) => `type T${a} { ${range.map((b) => `to${b}: [T${b}!]!`).join(" ")} }`).join("\n"),
  );
  assert.is(model.relations.length, (150 * 151) / 2);
});

test("any mix of types and directives gives a valid API or faults with places, and never a crash", () => {
  const type = fc.constantFrom(
    "Int",
    "ID!",
    "String",
    "[String!]!",
    "DateTime",
    "File",
    "E",
    "A",
    "A!",
    "[A!]!",
    "B",
    "B!",
    "[B]",
    "C",
    "I",
    "[I!]",
    "U",
  );
  const onField = fc.constantFrom(
    ...Array(25).fill(""),
    ...[
      "@id",
      "@unique",
      "@hidden",
      "@readOnly",
      "@createOnly",
      "@resolver",
      "@createdBy",
      "@hasMany",
      "@belongsTo",
      "@oneToOne",
    ],
    ...[
      '@relation(name: "r")',
      '@relation(inverse: "x")',
      '@relation(through: "C")',
      '@db(name: "x")',
      "@default(value: 1)",
    ],
    ...[
      '@computed(sql: "x")',
      "@onDelete(action: CASCADE)",
      '@oneToMany(field: "y")',
      '@belongsToMany(through: "C")',
    ],
  );
  const onType = fc.constantFrom(
    "",
    "",
    "",
    "",
    "@model",
    "@embedded",
    "@history",
    "@softDelete",
    "implements I",
    '@unique(fields: ["x", "y"])',
  );
  const body = fc
    .tuple(onType, type, onField, type, onField)
    .map(([head, x, onX, y, onY]) => `${head} { n: Int  x: ${x} ${onX}  y: ${y} ${onY} }`);
  let valid = 0;
  fc.assert(
    fc.property(body, body, body, (a, b, c) => {
      const schema = `type A ${a}\ntype B ${b}\ntype C ${c}\ntype D implements I { id: ID!  n: Int } interface I { n: Int } union U = A | D  enum E { X }`;
      if (errorsOf(schema).length === 0 && modelOf(schema)) valid++;
    }),
    { seed: 5, numRuns: Number(process.env.SCHEMA_RUNS ?? 300) },
  );
  assert.ok(valid > 10);
});

test.run();
