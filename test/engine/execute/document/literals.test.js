import { buildSchema } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Documents } from "../../../../engine/execute/document/documents.ts";
import { Budget, DEFAULT_LIMITS } from "../../../../engine/base/limits.ts";
import { withEngine } from "../../../support/engine.js";

const SCHEMA = "type Post { id: ID!  title: String  rank: Int  score: Float  at: DateTime  meta: JSON }";
const rows = { Post: [1, 2, 3].map((n) => ({ id: `${n}`, title: `t${n}`, rank: n, score: n, meta: { n } })) };

test("texts that differ only in their literals are one operation, from the second of them", () => {
  const documents = new Documents(buildSchema("type Query { f(a: Int, b: String): Int }"), DEFAULT_LIMITS);
  const template = (a, b) => documents.template(`{ f(a: ${a}, b: "${b}") }`, new Budget(DEFAULT_LIMITS));
  assert.is(template(1, "x"), undefined);
  const [second, third] = [template(2, "y"), template(3, "é")];
  assert.is(second.operation, third.operation);
  assert.equal(Object.values(third.values), [3, "é"]);
});

test("each such text gets the result, or the errors at the places, that it gets when it is read by itself", () =>
  withEngine(SCHEMA, { rows }, async ({ run }) => {
    const texts = [
      (n) => `{ getPost(id: ${n}) { title } }`,
      (n) => `{ readPost(input: { title: { in: ["t${n}", "t1"] }, score: { gte: ${n} } }, limit: 2) { id } }`,
      (n) => `{ readPost(input: { rank: { eq: ${n}000000000 } }) { id } }`,
      (n) => `{ readPost(input: { title: { eq: ${n} } }) { id } }`,
      (n) => `{ readPost(input: { rank: { eq: "${n}" } }) { id } }`,
      (n) => `{ readPost(input: { rank: { in: ${n} }, meta: { path: ["n"], eq: ${n} } }) { id } }`,
      (n) => `{ readPost(input: { at: { gt: "2024-1${n}-01T00:00:00Z" } }) { id } }`,
      (n) => `{ getPost(id: 1) { id } getPost(id: ${n}) { title } }`,
      (n) => `{ getPost(id: "${n}") { id } readPost(input: { rank: { between: [${n}] } }) { id } }`,
      (n) => `query ($n: Int = ${n}) { readPost(limit: $n) { ...F } } fragment F on Post { id } # see: ${n}`,
      (n) => `query ($_literal0: Int) { readPost(offset: $_literal0, limit: ${n}) { id } }`,
      (n) => `{ readPost(input: { title: { ne: "a\\": ${n} " } }, limit: ${n}) { id } }`,
      (n) => `{ __type(name: "${["Post", "Blob", "JSON"][n - 1]}") { kind } }`,
    ];
    for (const text of texts)
      for (const n of [1, 1, 1, 2, 3]) {
        // So long a text is never read by a template.
        const [result, alone] = [await run(text(n)), await run(`${text(n)}\n# ${"x".repeat(5000)}`)];
        assert.equal(result, alone, text(n));
      }
  }));

test.run();
