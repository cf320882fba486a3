import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileSchema } from "../../../schema/index.ts";

const compile = (field) => compileSchema([new Source(`type A { id: Int!  ${field} }  type B { id: Int! }`)]);

test("a format that does not suit its field is refused, with some that would", () => {
  for (const [field, message] of [
    ['at: DateTime @db(format: "YYYY-MM-DD")', 'Write one such as "yyyy-MM-dd HH:mm:ss"'],
    ['at: DateTime @db(format: "HH:mm")', "is no format for this field"],
    ['at: DateTime @db(format: "yyyy-MM-dd[ HH")', "is no format for this field"],
    ['at: DateTime @db(format: "seconds since 2001-13-01")', "is no format for this field"],
    ['live: Boolean @db(format: "y/Y")', '"t/f"'],
    ['n: Int @db(format: "seconds")', "Only a field of one date"],
    ['b: B @db(format: "32 digits")', "A relation takes that of its target's key"],
    ["n: Int @db", "needs a `name` or a `format`"],
  ])
    assert.throws(
      () => compile(field),
      (error) => error.message.includes(message),
      field,
    );
});

test("a reference has the format of the key that it points at", () => {
  const { model } = compileSchema([
    new Source('type A { id: ID! @db(format: "32 digits") }  type B { id: Int!  a: A }'),
  ]);
  assert.equal(
    model.types.get("B").columns.map(({ format }) => format),
    [undefined, "32 digits"],
  );
});

test.run();
