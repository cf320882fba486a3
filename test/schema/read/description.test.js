import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compiled, errorsOf, warningsOf } from "../../support/schema.js";

const schema = (description) => `type T { ${JSON.stringify(description)} f: String }`;
const fieldWith = (description) => compiled(schema(description)).model.types.get("T").fields.get("f");

test("annotations at the start of a line, or after another, are cut from the description", () => {
  const field = fieldWith(
    "The code.\n  @readOnly @default(\n value: 'it\\'s (here)'\n)\n@constraint(pattern: '^\\D+$') Letters only.",
  );
  assert.equal(
    [field.description, field.visible.create, field.default.value, field.constraint],
    ["The code.\nLetters only.", false, "it's (here)", { pattern: "^\\D+$" }],
  );
});

test("prose that holds an @ stays prose", () => {
  for (const prose of [
    "Write to me@hidden.org",
    "Not @hidden at all",
    "@see the manual (page 2",
    "@scope/package",
  ]) {
    assert.equal(
      [fieldWith(prose).description, fieldWith(prose).visible.result, warningsOf(schema(prose))],
      [prose, true, []],
    );
  }
});

test("a slip in an annotation is reported at the annotation", () => {
  assert.throws(
    () => compiled('type T {\n  """\n  Mail me@x.org\n    @hiden\n  """\n  f: Int\n}'),
    /^s\.graphql:4:5: error: Unknown directive `@hiden`/,
  );
  assert.equal(errorsOf(schema("@default(value: 'x'")), [
    "The arguments of `@default` cannot be read: expected `name: value` or `)`.",
  ]);
});

test("any text survives as an argument, in either kind of quotes", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab @()'\"\\\n{}:,#é") });
  fc.assert(
    fc.property(text, fc.constantFrom("'", '"'), (value, quote) => {
      const written = quote + value.replace(/['"\\]/g, "\\$&") + quote;
      const field = fieldWith(`Before.\n@default(value: ${written}) @immutable\nAfter.`);
      assert.equal(
        [field.default.value, field.immutable, field.description],
        [value, true, "Before.\nAfter."],
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("no description crashes the compiler", () => {
  const words =
    "@ @default @db @index @crud @mock @scalar @allow @oneToMany @x value: name: key: where: . ( ) [ ] { } ' \" \\ 1 null a";
  const piece = fc.constantFrom(...words.split(" "), " ", "\n");
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      const description = JSON.stringify(pieces.join(""));
      assert.instance(errorsOf(`${description} type T { ${description} f: String }`), Array);
    }),
    { seed: 2, numRuns: 1500 },
  );
});

test.run();
