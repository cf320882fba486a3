import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { inFolder } from "../../../support/cli.js";

const schema = `
  scalar Sku
  type Size @embedded { width: Int }
  type Product { id: ID!  sku: Sku  size: Size  blurb: String @resolver }
  type Query { stats: Int }`;

const refusal = (hooks) => openEngine({ schema, hooks }).then(assert.unreachable, ({ message }) => message);

test("every name that stands for nothing is reported at once, with its place", async () => {
  const hooks = `export default {
  Prodcut: { beforeRead() {} },
  Product: { beforeCraete() {}, afterCreate: 1, fields: { blurp() {} } },
  Size: { afterRead() {} },
  Query: { stat() {} },
  scalars: { SKU() {} },
  mocks: () => {},
}`;
  assert.equal(
    (await refusal(hooks)).split("\n").filter((line) => line.startsWith("hooks.ts")),
    [
      "hooks.ts:2:3: error: The hooks name a type that the schema does not store: `Prodcut`. Did you mean `Product`?",
      "hooks.ts:3:14: error: Product can have no hook named `beforeCraete`. Did you mean `beforeCreate`?",
      "hooks.ts:3:33: error: Product.afterCreate must be a function.",
      "hooks.ts:3:59: error: Product has no @resolver field `blurp`. Did you mean `blurb`?",
      "hooks.ts:4:11: error: Size is embedded, so it has `fields` but no `afterRead`.",
      "hooks.ts:5:12: error: The schema's Query has no field `stat`. Did you mean `stats`?",
      "hooks.ts:6:14: error: The schema has no scalar of its own named `SKU`. Did you mean `Sku`?",
      "hooks.ts:7:3: error: mocks must be an object of functions.",
    ],
  );
});

test("the host's own functions are checked in the same way", async () => {
  assert.is(
    await refusal({ "*": { beforRead() {} } }),
    "error: * can have no hook named `beforRead`. Did you mean `beforeRead`?",
  );
});

test("a command runs a hooks file saved as UTF-16, and warns of a field that it does not answer", () =>
  inFolder(({ file, run }) => {
    file("shop.graphql", schema);
    file(
      "shop.ts",
      Buffer.from("\uFEFFexport default {\r\n Query: { stats: (): number => 'né'.length } }", "utf16le"),
    );
    const { status, stdout, stderr } = run(["query", "shop.graphql", "{ stats }", "--hooks", "shop.ts"]);
    assert.equal([status, stdout], [0, '{"data":{"stats":2}}\n']);
    assert.match(
      stderr,
      /shop.graphql:4:\d+: warning: No hook answers Product.blurb, so it will fail. Add Product.fields.blurb/,
    );
  }));

test.run();
