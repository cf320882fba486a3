// Runs the code of docs/hooks.md, docs/jobs.md and docs/servers.md.
import { createHmac } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { inFolder } from "../../../support/cli.js";
import { withEngine } from "../../../support/engine.js";
import { withLog } from "../../../support/log.js";

const AsyncFunction = (async () => {}).constructor;

function blocks(page, language) {
  const text = readFileSync(join(import.meta.dirname, "../../../../docs", page), "utf8");
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\`$`, "gm"))].map(([, code]) => code);
}

/** Runs a block with some names in scope, and gives one of its own. */
function evaluate(code, scope, name) {
  const body = code.replace(/import (.*) from (.*);/, "const $1 = await import($2);");
  return new AsyncFunction(...Object.keys(scope), `${body}\nreturn ${name};`)(...Object.values(scope));
}

test("the hooks of the manual do what they appear to", async () => {
  const [schema] = blocks("hooks.md", "graphql");
  await withEngine(schema, { hooks: blocks("hooks.md", "ts")[0] }, async (api) => {
    await api.is(
      `mutation { createProduct(input: { name: "Tin Cup", sku: "cup1" }) { slug sku initials } }`,
      [{ slug: "tin-cup", sku: "CUP1", initials: "Ti" }],
    );
    await api.fails("mutation { deleteManyProduct(all: true) { affected } }", "HOOK_FAILED");
    await api.is("{ productCount }", 1);
  });

  const engine = await evaluate(blocks("hooks.md", "js")[0], { openEngine, schema }, "engine");
  assert.equal(await engine.execute("{ productCount }"), { data: { productCount: 0 } });
  await engine.close();
});

test("the jobs and the route of the manual do what they appear to", () =>
  withLog(async (log) => {
    const [[schema], [hooks]] = [blocks("jobs.md", "graphql"), blocks("jobs.md", "ts")];
    const patient = (options) => openEngine({ ...options, hookTimeout: 30_000 });
    const counts = await evaluate(
      blocks("jobs.md", "js")[0],
      { openEngine: patient, schema, hooks },
      "counts",
    );
    assert.equal(counts, { succeeded: 2, failed: 0 });
    assert.match(log[0], /^mail to ada@example.com .*: Your order/);

    process.env.PAYMENTS_SECRET = "shh";
    const rows = { Order: [{ id: "a", email: "ada@example.com" }] };
    await withEngine(
      schema,
      { hooks, rows, hookEnv: "PAYMENTS_SECRET", hookTimeout: 30_000 },
      async (api) => {
        const pay = (headers) => api.engine.fetch("/payments/a", { method: "POST", headers, body: "{}" });
        assert.is((await pay({})).status, 401);
        assert.is(
          (await pay({ "x-signature": createHmac("sha256", "shh").update("{}").digest("hex") })).status,
          204,
        );
        await api.is(`{ getOrder(id: "a") { paid } }`, { paid: true });
        assert.match(
          await api.fails(`{ rate(currency: "EUR") }`, "HOOK_FAILED"),
          /Name it with --allow-fetch/,
        );
      },
    );
  }));

test("the servers of the manual serve its rules", () => {
  const rows = { Member: [{ id: "m1", name: "Ada" }], Recipe: [{ title: "Soup", cook: "m1" }] };
  return withEngine(blocks("access.md", "graphql")[0], { rows }, async ({ engine }) => {
    const scope = { engine, claimsOf: (sub) => ({ sub }) };
    const [query, headers] = ["{ readRecipe { title } }", { authorization: "m1" }];
    const expected = '{"data":{"readRecipe":[{"title":"Soup"}]}}';

    const yoga = await evaluate(blocks("servers.md", "js")[0], scope, "yoga");
    assert.is(
      await (await yoga.fetch(`http://localhost/graphql?query=${query}`, { headers })).text(),
      expected,
    );

    const [apollo, context] = await evaluate(blocks("servers.md", "js")[1], scope, "[apollo, context]");
    const { body } = await apollo.executeOperation(
      { query },
      { contextValue: await context({ req: { headers } }) },
    );
    await apollo.stop();
    assert.is(JSON.stringify(body.singleResult), expected);
  });
});

test("the client of the manual reads from a server", () =>
  inFolder(async ({ file, run, serve }) => {
    file("package.json", '{ "type": "module" }');
    file(
      "schema.graphql",
      "type Song { id: ID! title: String! released: DateTime record: Record } type Record { title: String! }",
    );
    file("rows.json", '{ "Song": [{ "title": "Hum" }] }');
    run(["generate", "schema.graphql", "--out", "generated"]);
    const { url } = await serve(["schema.graphql", "--load", "rows.json"]);
    const code = blocks("servers.md", "ts")[0].replace("http://127.0.0.1:4000/graphql", url);
    const { newest } = await import(
      pathToFileURL(file("main.ts", `const authorization = "";\n${code}\nexport { newest };`))
    );
    assert.equal(newest, [{ title: "Hum", record: null }]);
  }));

test.run();
