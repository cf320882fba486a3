import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { plainSchema } from "../../schema/print-plain.ts";
import { columnsOf, fieldsOf, modelOf, relationsOf, warningsOf } from "../support/schema.js";

const plain = (text) => plainSchema([new Source(text)]);
const outline = (text) => [
  relationsOf(text),
  [...modelOf(text).types.values()].map((type) => [
    type.table,
    fieldsOf(type),
    columnsOf(type),
    type.rules.length,
  ]),
];

test("each dialect's schema is printed as one with the same model, that needs no dialect", async () => {
  for (const schema of [
    `type A @model @auth(rules: [{ allow: owner }]) { at: AWSDateTime  createdAt: AWSDateTime  bs: [B] @hasMany }  type B @model { id: ID! }`,
    `interface I { id: Bytes! }  type A implements I @entity { id: Bytes!  n: BigInt  b: B }  type B @entity { id: ID!  a: A! @derivedFrom(field: "b") }`,
    `type A @table { at: Timestamp  on: Date }  type B @table(key: ["a", "n"]) { a: A!  n: Int64! }`,
    `type A @model { Id: Int @primaryKey  Bs: [B] @hasMany  Cs: [B] @belongsToMany(through: "AB") }  type B @model { Id: Int  On: Date }`,
    `type A { id: ID! @id  bs: [B!]! @relation(name: "AB", onDelete: CASCADE) }  type B { id: ID! @id  a: A @relation(name: "AB")  j: Json }`,
    `"""@model""" type A { id: ID!  "Two\\nlines\\n@oneToMany(field: 'a')" bs: [B] }  """@model""" type B { id: ID! }  union U = A | B  type Query { u(n: Int = 1): U }`,
  ]) {
    const { text, losses } = await plain(schema);
    assert.equal([outline(text), warningsOf(text), losses], [outline(schema), [], []], text);
    assert.not.match(text, /AWS|@auth|@entity|@table|@hasMany|@oneToMany|Json|: Bytes/);
    assert.is((await plain(text)).text, text);
  }
});

test("what plain SDLite cannot say is reported", async () => {
  const { losses } = await plain(
    `type A { id: ID! @id  bs: [B!]! @relation(onDelete: CASCADE) }  type B { id: ID! @id }`,
  );
  assert.match(losses[0].message, "What a delete does to `A.bs` is not printed");
});

test.run();
