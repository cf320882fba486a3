import { parse, Source, validate } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildApi } from "../../../../engine/api/api.ts";
import { rulesFor } from "../../../../engine/execute/document/validation-rules.ts";
import { compileSchema } from "../../../../schema/index.ts";
import { schema as blog } from "../../../support/blog.js";

const DOCUMENTS = [
  "{ readNote { titel } }",
  "{ readNote { id @nope @skip(if: true) @skip(if: true) } }",
  "query ($a: Int, $a: Note, $b: ReadNotInput) { readNote(limit: $c, search: $a) { id } }",
  "query ($rank: ReadIntInput, $word: String) { readNote(input: { rank: $rank }, limit: $word) { id } }",
  "{ readNote { ...A ...B ... on Label { id } ... on Int { id } } } fragment A on Note { ...A } fragment C on Nope { id }",
  `{ node(nodeId: "") { id ... on Node { nodeId } ... on Note { id } ... on PageInfo { endCursor } } }`,
  "mutation ($input: CreateWriterNotesInput) { createWriter(input: { notes: $input }) { ... on Node { nodeId } } }",
  "subscription { ... on Subscription { createdNote { id } deletedNote { id } } }",
  "{ __schema { types { ... on __Type { name } } } a: __typename a: readNote { id } }",
];

test("validation on the lazy schema, with only the rules that apply, finds what graphql-js finds", () => {
  const { model } = compileSchema([new Source(blog)]);
  for (const text of DOCUMENTS) {
    const messages = (...against) =>
      validate(against[0], parse(text), against[1]).map(({ message }) => message);
    assert.equal(
      messages(buildApi(model).lazySchema, rulesFor(text)),
      messages(buildApi(model).schema),
      text,
    );
  }
});

test.run();
