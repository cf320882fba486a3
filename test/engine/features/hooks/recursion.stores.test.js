import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";
import { withLog } from "../../../support/log.js";

const schema = "type Entry { id: ID!  depth: Int! }";
const CREATE = "mutation ($depth: Int!) { createEntry(input: { depth: $depth }) { depth } }";
const patient = { hookTimeout: 60_000, timeout: 120_000 };

const AGAIN = `ctx.execute(${JSON.stringify(CREATE)}, { depth: row.depth - 1 })`;
const hooksOf = (body) => `export default { Entry: { async afterCreate(row, ctx) { ${body} } } }`;

for (const [manner, body] of Object.entries({
  "ignores the result": `await ${AGAIN};`,
  "catches the failure": `await ${AGAIN}.catch(() => {});`,
  "tries twice at each level": `for (const _ of [1, 2]) await ${AGAIN}.catch(() => {});`,
})) {
  test(`a hook that recurses without end, and ${manner}, fails its request and stores nothing`, () =>
    withLog(() =>
      withEngine(schema, { hooks: hooksOf(body), ...patient }, async ({ fails, is }) => {
        assert.match(await fails(CREATE, "HOOK_FAILED", { depth: 0 }), "more than 16 levels deep");
        await is("{ aggregateEntry { count } }", { count: 0 });
      }),
    ));
}

test("a hook that recurses to an end stores every row", () =>
  withEngine(schema, { hooks: hooksOf(`if (row.depth > 0) await ${AGAIN};`), ...patient }, async ({ is }) => {
    await is(CREATE, [{ depth: 16 }], { depth: 16 });
    await is("{ aggregateEntry { count } }", { count: 17 });
  }));

test.run();
