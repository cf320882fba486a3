import { test } from "uvu";
import * as assert from "uvu/assert";
import { seedRows } from "../../../../engine/features/seed/seed.ts";
import { validatedScalars } from "../../../../schema/scalars/validated.ts";
import { withEngine } from "../../../support/engine.js";
import { dump, refusalOf, withRuntime } from "../data/runtime.js";

const seeded = (schema, options, engineOptions) =>
  withRuntime(schema, (runtime) => seedRows(runtime, options).then(() => dump(runtime)), engineOptions);

test("values suit their fields' names, and each other", async () => {
  const { Customer } = await seeded(`type Customer @timestamps {
    id: ID!  firstName: String  name: String  email: String  web_site: String  age: Int  price: Decimal  birthDate: LocalDate
  }`);
  assert.is(Customer.length, 100);
  for (const row of Customer) {
    assert.match(row.id, /^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab]/);
    assert.ok(row.name.startsWith(`${row.firstName} `));
    assert.match(row.email, /^[\w.-]+@example\.\w+$/);
    assert.match(row.web_site, /^https:\/\/[\w-]+\.example\.com\//);
    assert.match(row.price, /^\d+\.\d\d$/);
    assert.ok(row.age >= 18 && row.age <= 80 && row.birthDate < "2008" && row.createdAt < row.updatedAt);
  }
});

test("every validated scalar and every kind of constraint gets a value", async () => {
  const constraints = [
    "Int! @constraint(min: -9, max: -3)",
    "Int! @constraint(min: 2000000000) @unique",
    "Float! @constraint(min: 0.001, max: 0.002)",
    "Decimal! @constraint(precision: 3, scale: 3)",
    "BigInt! @constraint(oneOf: [4, 8])",
    'LocalDate! @constraint(max: "1900-01-01")',
    "String! @constraint(minLength: 300, maxLength: 301)",
    "[String!]! @constraint(minLength: 5)",
    String.raw`String! @constraint(pattern: "^(AB|C)-\\d{3,5}[^\\w\\s]\\p{Script=Greek}?$") @unique`,
    String.raw`String! @constraint(pattern: "^(?=.*\\d)(?=.*[A-Z]).{8,}$")`,
  ];
  const types = [...constraints, ...[...validatedScalars().keys()].map((name) => `${name}!`)];
  const { Row } = await seeded(
    `type Row { ${types.map((type, index) => `f${index}: ${type}`).join("\n")} }`,
    { count: 20 },
  );
  assert.is(Row.length, 20);
});

test("@seed starts from its types, and each to-many below gets 0 to 20 rows", async () => {
  const rows = await seeded(`
    type User @seed(count: 30) { id: Int!  posts: [Post!]!  country: Country! }
    type Post { id: Int!  author: User! }
    type Country { id: Int! }
    type Unrelated { id: Int! }`);
  const sizes = rows.User.map(({ id }) => rows.Post.filter(({ author }) => author === id).length);
  assert.equal([rows.User.length, rows.Country.length, rows.Unrelated.length], [30, 20, 0]);
  assert.ok(Math.max(...sizes) <= 20 && new Set(sizes).size > 8);
});

test("@mock takes Faker's names, old and new, and the hooks' mocks", async () => {
  const schema = `type Item {
    a: String! @mock(with: "faker.location.countryCode")
    b: String! @mock(with: "faker.address.countryCode")
    c: Float! @mock(with: "faker.commerce.price")
    d: LocalDate! @mock(with: "faker.date.past")
    e: String! @mock(with: "faker.name.firstName")
    f: Int! @mock(with: "faker.datatype.number")
    """ @mock mocker.sku """
    g: String!
  }`;
  const hooks = "export default { mocks: { sku: (ctx) => `ABC${Math.floor(ctx.random() * 1000)}` } }";
  const { Item } = await seeded(schema, { count: 5 }, { hooks });
  for (const { a, b, c, d, e, f, g } of Item)
    assert.match(
      [a, b, c, d, e, f, g].join(" "),
      /^[A-Z]{2} [A-Z]{2} [\d.]+ 202\d-\d\d-\d\d [A-Z]\S+ \d+ ABC\d+$/,
    );
  assert.equal((await seeded(schema, { count: 5 }, { hooks })).Item, Item);
});

test("a type whose rules leave room for few rows gets that many", async () => {
  const rows = await seeded(
    "enum Size { S M L }  type Box { id: Int!  size: Size! @unique }  type Toy { id: Int!  box: Box! }",
    { count: 10 },
  );
  assert.equal([rows.Box.map(({ size }) => size).sort(), rows.Toy.length], [["L", "M", "S"], 10]);
});

test("what cannot be seeded is refused with the fix", async () => {
  const cases = [
    [
      'type A { b: String @mock(with: "faker.person.firstNam") }',
      "A.b is mocked with faker.person.firstNam, which Faker does not have. Did you mean `faker.person.firstName`?",
    ],
    [
      'type A { b: String @mock(with: "sku") }',
      "A.b is mocked with sku, but no hooks have that mock. Add `mocks: { sku: (ctx) => … }`, and pass --hooks.",
    ],
    [
      'type A @check(name: "never", sql: "b <> b") { b: Int! }',
      'No A could be made that meets the check "never". Give its fields a @mock.',
    ],
  ];
  for (const [schema, message] of cases) assert.is(await refusalOf(seeded(schema)), message);
});

test("the library seeds", () =>
  withEngine("type Note { id: Int! }", {}, async ({ engine, ids }) => {
    await engine.seed({ count: 3 });
    await ids("readNote", [1, 2, 3]);
  }));

test.run();
