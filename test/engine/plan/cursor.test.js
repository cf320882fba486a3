import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { onBlog } from "../../support/blog.js";

const encoded = (value) => Buffer.from(JSON.stringify(value)).toString("base64");

/** Noise, and texts that start as a real one does and then hold anything. */
function forgeries(real) {
  const [start] = JSON.parse(Buffer.from(real, "base64"));
  return fc.oneof(
    fc.string({ unit: "binary" }),
    fc.base64String(),
    fc.jsonValue().map(encoded),
    fc
      .array(fc.jsonValue({ maxDepth: 1, stringUnit: "binary-ascii" }), { maxLength: 3 })
      .map((values) => encoded([start, ...values])),
    fc.nat(real.length).map((length) => real.slice(0, length)),
  );
}

function neverCrashes(api, query, real) {
  const property = fc.asyncProperty(forgeries(real), async (text) => {
    const { errors = [] } = await api.run(query, { text });
    assert.equal(
      errors.filter(({ extensions }) => extensions.code !== "BAD_USER_INPUT"),
      [],
    );
  });
  return fc.assert(property, { seed: 11, numRuns: 500 });
}

test(
  "a forged cursor is answered or refused, and never crashes",
  onBlog(async (api) => {
    const query = `query ($text: String) { pageNote(order: { rank: DESC }, first: 1, after: $text) { pageInfo { endCursor hasPreviousPage } } }`;
    await neverCrashes(api, query, (await api.one(query)).pageInfo.endCursor);
  }),
);

test(
  "a forged node id is answered or refused, and never crashes",
  onBlog(async (api) => {
    const { nodeId } = await api.one(`{ getNote(id: "n1") { nodeId } }`);
    await neverCrashes(api, `query ($text: ID!) { node(nodeId: $text) { nodeId } }`, nodeId);
  }),
);

test.run();
