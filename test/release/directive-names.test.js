import { printSchema } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../support/engine.js";

// The first release had no @matches, @acyclic or @action, so a schema could give those names other meanings.

const storesItsField = (schema) =>
  withEngine(schema, {}, async (api) => {
    await api.is(`mutation { createNote(input: { code: "abc" }) { code } }`, [{ code: "abc" }]);
    return printSchema(api.engine.schema);
  });

test("a schema's own directive of a later name stays its own", async () => {
  const printed = await storesItsField(`
    directive @matches(pattern: String!) on FIELD_DEFINITION
    directive @acyclic on OBJECT | FIELD_DEFINITION
    type Note @acyclic { id: ID!  code: String @matches(pattern: "^a") @acyclic }`);
  assert.match(printed, /directive @matches\([^)]*pattern: String!/);
});

test("another tool's directive of such a name, or of one like it, has no effect", async () => {
  for (const use of [`@matches(regex: "^a")`, "@matcher", "@cyclic", "@actions", `@action(name: "edit")`])
    await storesItsField(`type Note { id: ID!  code: String ${use} }`);
});

test("a description that starts with such a name is prose", async () => {
  const printed = await storesItsField(`type Note { id: ID!  "@matches the order's code" code: String }`);
  assert.match(printed, "@matches the order's code");
});

test.run();
