import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const schema = "type Note { id: Int!  text: String  data: JSON }";
const times = (length, make) => Array.from({ length }, (_, index) => make(index)).join(" ");

test("a document that is too long, or has too many tokens, comments or lines, is refused", () =>
  withEngine(schema, { maxTokens: 1000 }, async ({ fails, is }) => {
    assert.match(await fails(`{ __typename(a: [${"1 ".repeat(4e6)}]) }`, "LIMIT_EXCEEDED"), "--max-document");
    for (const document of [
      `{ __typename(a: [${"1 ".repeat(1000)}]) }`,
      `${"#\n".repeat(1001)}{ __typename }`,
      `{ __typename(a: """${"\r".repeat(1001)}""") }`,
    ])
      assert.match(await fails(document, "LIMIT_EXCEEDED"), "more than 1000 tokens or lines (--max-tokens)");
    await is(`${"#\r\n".repeat(900)}{ __typename }`, "Query");
  }));

test("variables are no part of the document", () =>
  withEngine(schema, { maxDocument: 100, maxTokens: 40 }, ({ is }) =>
    is("mutation ($text: String) { createNote(input: { text: $text }) { id } }", [{ id: 1 }], {
      text: "a ".repeat(5000),
    }),
  ));

test("a flag lets literal rows through that the limit refuses", async () => {
  const mutation = `mutation { createNote(inputs: [${times(300, (id) => `{ id: ${id} }`)}]) { id } }`;
  await withEngine(schema, { maxTokens: 1500 }, ({ fails }) => fails(mutation, "LIMIT_EXCEEDED"));
  await withEngine(schema, { maxTokens: 1600 }, async ({ one }) =>
    assert.is((await one(mutation)).length, 300),
  );
});

test("parsing and validation count towards the timeout", () =>
  withEngine(schema, { timeout: 1 }, async ({ fails }) => {
    const invalidAtItsEnd = `{ ${times(10_000, (n) => `a${n}: __typename`)} nothing }`;
    assert.match(await fails(invalidAtItsEnd, "LIMIT_EXCEEDED"), "--timeout");
  }));

test("a document whose validation would multiply is refused long before the timeout", () =>
  withEngine(schema, { timeout: 3_600_000 }, async ({ fails }) => {
    const chain = times(1500, (n) => `fragment f${n} on Query { ...f${n + 1} @skip(if: $a) }`);
    const operations = times(1500, (n) => `query q${n}($a: Boolean!) { ...f0 }`);
    const document = `${operations} ${chain} fragment f1500 on Query { __typename }`;
    assert.match(await fails(document, "LIMIT_EXCEEDED"), "too many times to be validated");
  }));

test("an error that concerns thousands of places names the first hundred, by line and column", () =>
  withEngine(schema, {}, async ({ run }) => {
    const { errors } = await run(`{\r\n readNote(${"limit: 1 ".repeat(5000)}) { id } }`);
    assert.is(errors[0].locations.length, 100);
    assert.equal(errors[0].locations.slice(0, 2), [
      { line: 2, column: 11 },
      { line: 2, column: 20 },
    ]);
  }));

test.run();
