import { graphql } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../support/engine.js";

const schema = "type Cup { id: Int! }  type Query { cups: Int }";
const hooks = {
  Query: { cups: async (_, ctx) => (await ctx.execute("{ readCup { id } }")).data.readCup.length },
};

async function linesOf(log) {
  const lines = [];
  const { error } = console;
  console.error = (line) => lines.push(JSON.parse(line));
  try {
    await withEngine(schema, { log, hooks }, async ({ engine }) => {
      await engine.execute("query Count { cups }", {}, { auth: { sub: "ann" } });
      await engine.execute("{ mugs }");
      await engine.transaction((tx) => tx.execute("mutation { createCup(input: {}) { id } }"));
      await engine.subscribe("subscription { createdCup { id } }").return();
      await engine.subscribe("subscription { createdMug }").return();
      await graphql({ schema: engine.schema, source: "{ readCup { id } cups }" });
      await engine.fetch("/graphql?query={cups}");
    });
  } finally {
    console.error = error;
  }
  return lines.map(({ kind, name, fields, sub, errors }) => [kind, name, fields, sub, errors]);
}

test("log writes one line for each operation, by whichever member it comes, and none for a hook's", async () => {
  assert.equal(await linesOf(true), [
    ["query", "Count", ["cups"], "ann", []],
    ["invalid", null, [], null, ["GRAPHQL_VALIDATION_FAILED"]],
    ["mutation", null, ["createCup"], null, []],
    ["subscription", null, ["createdCup"], null, []],
    ["invalid", null, [], null, ["GRAPHQL_VALIDATION_FAILED"]],
    ["query", null, ["readCup", "cups"], null, []],
    ["query", null, ["cups"], null, []],
  ]);
});

test("without log, nothing is written", async () => {
  assert.equal(await linesOf(false), []);
});

test.run();
