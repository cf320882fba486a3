import { test } from "uvu";
import * as assert from "uvu/assert";
import { errorsOf, warningsOf } from "../../support/schema.js";

// abstract-targets.ts

test("a relation's interface or union stands for stored types", () => {
  const schema = `
    type A { i: I  u: U }
    interface I { n: Int }
    union U = A | P
    type P @embedded { n: Int }`;
  assert.equal(errorsOf(schema), [
    "`A.i` points at `I`, which no stored type implements. Add one that does.",
    "`A.u` points at `U`, whose `P` is embedded. Give `P` a key, and no `@embedded`.",
  ]);
});

// constraints.ts

test("a constraint suits its field and can be met", () => {
  const schema = `
    type A { a: String @constraint(min: 1)  b: Int @constraint(min: 2, max: 1)  c: String @constraint(pattern: "(") }`;
  assert.equal(errorsOf(schema), [
    "The `@constraint` of `A.a` cannot work: `min` and `max` are for numbers and dates. For text or a list, use `minLength` and `maxLength`.",
    "The `@constraint` of `A.b` cannot work: `min` is more than `max`.",
    "The `@constraint` of `A.c` cannot work: `pattern` is no JavaScript regular expression.",
  ]);
});

test("a default has the field's type and meets its constraint", () => {
  const schema = `
    enum E { ONE }
    type A { a: Int @default(value: 0) @constraint(min: 1)  b: Int @default(value: "x")  e: E @default(value: ONES) }`;
  assert.equal(errorsOf(schema), [
    "The `@constraint` of `A.a` cannot work: it refuses the default, 0.",
    '`@default` does not fit `A.b`. Expected a 32-bit whole number, but got "x".',
    "`@default` does not fit `A.e`. `E` has no value `ONES`. Did you mean `ONE`?",
  ]);
});

// database-names.ts

test("two types cannot share a table, nor two values a column", () => {
  const schema = `
    type A @db(name: "b") { x: Int @db(name: "y")  y: Int }
    type B { n: Int @db(name: "") }
    type C @db(name: "sqlite_c") { n: Int }`;
  assert.equal(errorsOf(schema), [
    "`A.x` and `A.y` both have the column `y`. Change one's `@db`.",
    "`A` and `B` both have the table `B`. Change one's `@db`.",
    "The name cannot be empty, or hold U+0000.",
    "SQLite reserves the tables that start with `sqlite_`. Choose another name.",
  ]);
});

// directive-owners.ts

test("a directive is refused where it would have no effect", () => {
  const schema = `
    type A { p: P  r: Int @resolver @unique }
    type P @embedded @allow(role: "user", to: [READ]) { s: String @password }
    type R { n: Int @hidden }
    type Query { r: R @search }`;
  assert.equal(errorsOf(schema), [
    "`@unique` has no effect here: a hook answers `A.r`, so it is not stored. Remove it.",
    "No field of `P` is in results. Show one, and hide the field that holds the object instead.",
    "`@allow` has no effect here: `P` is embedded, and has no table. Remove it, or `@embedded`.",
    "`@password` has no effect here: `P` is embedded, and has no table. Remove it, or `@embedded`.",
    "`@hidden` has no effect here: only hooks return `R`. Remove it, or give the type a key to store it.",
    "`@search` has no effect here: hooks answer the fields of `Query`. Remove it.",
  ]);
});

// directive-types.ts

test("a directive needs a field of a type that it works with", () => {
  const schema = `
    type A { v: String @version  t: Int @createdAt  b: B @default(value: 1)  cs: [C] @onDelete(action: CASCADE) }
    type B { n: Int }
    type C { n: Int }`;
  assert.equal(errorsOf(schema), [
    "`@version` cannot go on `A.v`. It needs an `Int`.",
    "`@createdAt` cannot go on `A.t`. It needs a `DateTime`.",
    "`@default` cannot go on `A.b`. It needs a field that holds a value, and no relation or `File`.",
    "`@onDelete` cannot go on `A.cs`. It needs a to-one: put it on the field that points at the deleted row.",
  ]);
});

// directive-uses.ts

test("arguments are checked by name, type and presence", () => {
  const schema = `
    type A @model(delet: false) @order { a: Int @default @field(filter: "no")  b: A @onDelete(action: DROP) }`;
  assert.equal(errorsOf(schema), [
    "`@model` has no argument `delet`. Did you mean `delete`?",
    "`@order` needs the argument `by: [Value!]!`.",
    "`@default` needs the argument `value: Value`, or else one of `generate` and `claim`.",
    '`filter` of `@field` has the wrong type. Expected `Boolean`, but got "no".',
    "`action` of `@onDelete` has the wrong type. Expected `CASCADE`, `RESTRICT` or `SET_NULL`, but got DROP.",
  ]);
});

test("a directive is used once, where it belongs", () => {
  const schema = 'type A @hidden { a: Int @db(name: "x") @db(name: "y") }';
  assert.equal(errorsOf(schema), [
    "`@hidden` has no effect on an object type. It goes on a field.",
    "`@db` is given twice. Write one, with all the arguments.",
  ]);
});

test("a near miss of a built-in is an error, even in a description", () => {
  const schema = 'type A @alow(role: "x") { "@hidedn" a: Int @readonly }';
  assert.equal(errorsOf(schema), [
    "Unknown directive `@alow`. Did you mean `@allow`?",
    "Unknown directive `@hidedn`. Did you mean `@hidden`?",
    "Unknown directive `@readonly`. Did you mean `@readOnly`?",
  ]);
});

test("an access rule says what it allows, and its filter is an object", () => {
  const schema = 'type A @allow(role: "user") @allow(role: "user", to: [READ], where: null) { n: Int }';
  assert.equal(errorsOf(schema), [
    "`@allow` needs `to` here, as in `to: [READ]` or `to: [ALL]`.",
    "`where` is a filter, as in `where: { live: { eq: true } }`.",
  ]);
});

test("an unknown directive gets one warning, and another tool's access directive says more, even if declared", () => {
  const schema = "directive @auth on OBJECT  type A @auth { a: Int @cached  b: Int @cached }";
  assert.equal(warningsOf(schema), [
    "`@auth` is another tool's access directive and has no effect here, so the data is unprotected. Write `@allow` rules instead.",
    "Unknown directive `@cached` has no effect. Remove it, or declare it to carry it over to the API.",
  ]);
});

// distinct-names.ts

test("names that differ only in letter case clash", () => {
  const schema = "type User { name: Int  Name: Int } type user { n: Int }";
  assert.equal(errorsOf(schema), [
    "`User.Name` and `User.name` differ only in letter case, which the database ignores. Rename one.",
    "`user` and `User` differ only in letter case, which the database ignores. Rename one.",
  ]);
});

test("a name is not repeated or reserved", () => {
  const schema = `
    type A { n: Int  n: Int  __x: Int }
    enum E { X X }
    type String { n: Int }
    type A { m: Int }`;
  assert.equal(errorsOf(schema), [
    "`A.n` is declared twice. Remove one.",
    "GraphQL reserves the names that start with `__`. Rename `A.__x`.",
    "`E.X` is declared twice. Remove one.",
    "`String` is one of GraphQL's own scalars. Give this another name.",
    "`A` is declared twice. Rename one, or write `extend type A`.",
  ]);
});

// exclusive-directives.ts

test("directives that contradict each other are refused", () => {
  const schema = `
    type A { a: Int @readOnly @hidden  b: String @password @unique  c: Int @computed(sql: "1") @default(value: 1) }`;
  assert.equal(errorsOf(schema), [
    "`@readOnly` and `@hidden` exclude each other. Keep one.",
    "`@password` and `@unique` exclude each other. Keep one.",
    "`@computed` and `@default` exclude each other. Keep one.",
  ]);
});

// field-shapes.ts

test("a stored field has a shape that can be stored", () => {
  const schema = "type A { a(n: Int): Int  b: [[Int]]  c: [File]  p: P } type P @embedded { all: [A] }";
  assert.equal(errorsOf(schema), [
    "`A.a` takes arguments, which a stored field cannot. Remove them, or mark it `@resolver` for a hook to answer.",
    "`A.b` is a list of lists. Make it `JSON`, or a list of an `@embedded` type.",
    "`A.c` is a `File` in a list. Put the `File` in a stored type, and relate to that.",
    "`P.all` is a to-many, which an embedded type cannot hold. Store `P`, or list an embedded type that has a to-one.",
  ]);
});

// finite-values.ts

test("an embedded type cannot require itself", () => {
  const schema = "type A { p: P } type P @embedded { next: P! }";
  assert.equal(errorsOf(schema), ["Through `P.next`, every `P` holds another without end. Remove its `!`."]);
});

// implementations.ts

test("a type has the fields of its interface, as the interface has them", () => {
  const schema = `
    interface I { a: Int!  b: Int  c: Int }
    type A implements I { a: Int  c: Int @resolver }`;
  assert.equal(errorsOf(schema), [
    "`A` implements `I`, so it needs the field `b: Int`.",
    "`A.a` must be `Int!`, as in `I`.",
    "A hook answers `A.c`, so `I.c` cannot be filtered or ordered. Mark it `@resolver` too.",
  ]);
});

// input-values.ts

test("an argument's default has its type", () => {
  const schema = 'type A { n: Int } type Query { q(a: Int = "x", b: Int! @deprecated): Int }';
  assert.equal(errorsOf(schema), [
    'The default of `a` has the wrong type. Expected `Int`, but got "x".',
    "`b` is required, so it cannot be deprecated. Remove its `!`.",
  ]);
});

// key-fields.ts

test("a key is made of plain values and to-ones", () => {
  const schema = "type A { id: [Int] } type B { id: JSON }";
  assert.equal(errorsOf(schema), [
    "`A.id` cannot be a part of the key: it is a list. Mark another field `@id`.",
    "`B.id` cannot be a part of the key: it is a `JSON`. Mark another field `@id`.",
  ]);
});

test("a key cannot hold itself", () => {
  const schema = 'type A { b: B! @id @relation(name: "x") } type B { a: A! @id @relation(name: "y") }';
  assert.equal(errorsOf(schema), [
    "The key of `A` holds itself, through its to-one fields. Give one type in the cycle a key of its own.",
  ]);
});

// known-types.ts

test("a type must exist, and be of the right kind for its place", () => {
  const schema = `
    type A { b: Usr  c: In  q: Query }
    type User { n: Int }
    input In { u: User }
    type Query { n: Int }
    union U = In
    type B implements User { n: Int }`;
  assert.equal(errorsOf(schema), [
    "Unknown type `Usr`. Did you mean `User`?",
    "`In` is an input type, so a field cannot return it. Declare it with `type`.",
    "`Query` holds root fields, so nothing can refer to it.",
    "`User` cannot be an input. Declare an `input` type for it, or take its key.",
    "`In` is no object type, so it cannot be in a union.",
    "`User` is no interface, so nothing can implement it.",
  ]);
});

// not-empty.ts

test("a schema needs a stored type", () => {
  const schema = "# nothing";
  assert.equal(errorsOf(schema), [
    "The schema has no stored type. Declare one, such as `type Note { text: String }`.",
  ]);
});

test("a type needs members", () => {
  const schema = "type A { n: Int } enum E {} type P @embedded {} type Q @embedded { n: Int @hidden }";
  assert.equal(errorsOf(schema), [
    "`E` is empty. Give it a value, or remove it.",
    "`P` is empty. Give it a field, or remove it.",
    "No field of `Q` is in results. Show one, and hide the field that holds the object instead.",
  ]);
});

test("an interface needs a field in results, and an embedded type a stored one", () => {
  const schema = `
    interface I { n: Int }
    type A implements I { n: Int @hidden  p: P }
    type P @embedded { k: Int @resolver }`;
  assert.equal(errorsOf(schema), [
    "No field of `I` is in the results of all its implementations. Add one that is, such as the key.",
    "`P` stores nothing. Give it a stored field, or mark the field that holds it `@resolver`.",
  ]);
});

// on-delete.ts

test("a required to-one cannot be set to null", () => {
  const schema = "type A { b: B! @onDelete(action: SET_NULL) } type B { n: Int }";
  assert.equal(errorsOf(schema), [
    "`A.b` is required, so it cannot be set to null. Make it optional, or use `CASCADE` or `RESTRICT`.",
  ]);
});

// resolver-needs.ts

test("a resolver needs stored fields", () => {
  const schema = 'type A { body: String  a: Int @resolver(needs: ["bdy", "b"])  b: Int @resolver }';
  assert.equal(errorsOf(schema), [
    "`A` has no field `bdy`. Did you mean `body`?",
    "`A.b` is answered by a hook. Name a stored field.",
  ]);
});

// searched-fields.ts

test("a field that is absent from results is neither searched nor ordered by", () => {
  const schema = 'type A @order(by: "s") { s: String @search @writeOnly }';
  assert.equal(errorsOf(schema), [
    "`@order` would give away `A.s`, which is absent from results. Name another field.",
    "`@search` would give away `A.s`, which is absent from results. Remove `@search`.",
  ]);
});

// soft-delete.ts

test("a soft delete cannot cascade into rows that would be gone for good", () => {
  const schema = "type A @softDelete { n: Int } type B { a: A @onDelete(action: CASCADE) }";
  assert.equal(errorsOf(schema), [
    "Deleting a row of `A` cascades into `B`, whose rows a restore could not bring back. Mark `B` `@softDelete`, or drop the cascade.",
  ]);
});

test("the kept fields of a soft delete are optional, and need it", () => {
  const schema = "type A @softDelete { deletedAt: DateTime! } type B { by: ID @deletedBy }";
  assert.equal(errorsOf(schema), [
    "`A.deletedAt` is null while the row is live. Remove its `!`.",
    "`@deletedBy` needs a row that stays. Mark `B` `@softDelete`.",
  ]);
});

test.run();
