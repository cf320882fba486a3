import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";

const SECRET = "a secret of the tests, which is long enough";
const JSON_BODY = { "content-type": "application/json" };

const GUARDED = `type Seed @allow(role: "anyone", to: [READ]) {\n  id: Int!\n  name: String @shiny\n}\n`;

function withServer(schema, flags, use) {
  return inFolder(async (folder) => {
    const server = await folder.serve([folder.file("schema.graphql", schema), ...flags]);
    const get = (path, headers) => fetch(new URL(path, server.url), { headers });
    async function post(path, body, headers) {
      const init = { method: "POST", headers: { ...JSON_BODY, ...headers }, body: JSON.stringify(body) };
      const response = await fetch(new URL(path, server.url), init);
      const { data, errors } = await response.json();
      return errors ? [response.status, errors[0].extensions.code] : data;
    }
    await use({ folder, server, get, post });
  });
}

test("the document that shows rows allows nothing inline and nothing from elsewhere", () =>
  withServer("type Seed { id: Int! }", [], async ({ get }) => {
    const policyOf = async (path) => (await get(path)).headers.get("content-security-policy").split("; ");
    const shared = [
      "default-src 'none'",
      "script-src 'self'",
      "connect-src 'self'",
      "base-uri 'none'",
      "form-action 'none'",
      "frame-ancestors 'none'",
    ];
    assert.equal(await policyOf("/"), [
      ...shared,
      "style-src 'self'",
      "img-src 'self' blob: data:",
      "require-trusted-types-for 'script'",
      "trusted-types 'none'",
    ]);
    assert.equal(await policyOf("/studio/query"), [
      ...shared,
      "style-src 'self' 'unsafe-inline'",
      "img-src 'self' data:",
      "font-src data:",
      "worker-src 'self'",
    ]);
    for (const path of [
      "/studio/nothing.js",
      "/studio/..%2F..%2Feslint.config.js",
      "/studio/seed",
      "/studio/",
    ])
      assert.is((await get(path)).status, 404, path);
  }));

test("faults, SQL and seeding are for callers with full access, and only an empty database is seeded", () =>
  withServer(GUARDED, ["--jwt-secret", SECRET], async ({ folder, server, get, post }) => {
    const as = (role) => ({
      authorization: `Bearer ${folder.run(["token", "--sub", "a", "--role", role, "--jwt-secret", SECRET]).stdout.trim()}`,
    });
    const [editor, admin] = [as("editor"), as("admin")];
    const status = async (headers) => {
      const { fullAccess, faults } = (await (await get("/studio/status", headers)).json()).data;
      return [fullAccess, faults.map(({ severity }) => severity)];
    };
    const count = async () => (await server.post("{ aggregateSeed { count } }")).data.aggregateSeed.count;
    const query = "mutation { createSeed(input: {}) { id } }";

    for (const headers of [{}, editor]) {
      assert.equal(await status(headers), [false, []]);
      assert.equal(await post("/studio/sql", { query }, headers), [403, "FORBIDDEN"]);
      assert.equal(await post("/studio/seed", {}, headers), [403, "FORBIDDEN"]);
    }
    assert.equal(await post("/studio/seed", {}, { authorization: "Bearer a.b.c" }), [401, "UNAUTHENTICATED"]);
    assert.equal(await post("/studio/seed", {}, { ...admin, "content-type": "text/plain" }), [
      415,
      "BAD_USER_INPUT",
    ]);

    assert.equal(await status(admin), [true, ["warning"]]);
    assert.match(await post("/studio/sql", { query }, admin), /^-- The result of createSeed/);
    assert.match(
      await post("/studio/sql", { query: "subscription { readSeed { id } }" }, admin),
      /from "Seed"/,
    );
    assert.equal(await post("/studio/sql", { query: "{ nothing }" }, admin), [
      200,
      "GRAPHQL_VALIDATION_FAILED",
    ]);
    assert.is(await count(), 0);

    const seeded = await post("/studio/seed", {}, admin);
    assert.equal(await post("/studio/seed", {}, admin), [409, "CONFLICT"]);
    assert.equal(seeded, { Seed: await count() });
  }));

test("the counts before a delete come out of the caller's rate, and the page's own polling does not", () =>
  withServer("type Seed { id: Int! }", ["--rate-limit", "2/h"], async ({ get, post }) => {
    const preview = () => post("/studio/deletion", { type: "Seed", keys: [1] });
    assert.equal(await post("/graphql", { query: "{ readSeed { id } }" }), { readSeed: [] });
    assert.equal([await preview(), await preview()], [[], [429, "LIMIT_EXCEEDED"]]);
    assert.is((await get("/studio/status")).status, 200);
  }));

test("--read-only refuses seeding, and --no-studio removes every route", () =>
  withServer("type Seed { id: Int! }", ["--no-studio"], async ({ folder, get, post }) => {
    for (const path of ["/", "/studio/query", "/studio/status", "/studio/browse.js"])
      assert.is((await get(path)).status, 404, path);
    assert.equal(await post("/studio/sql", { query: "{ __typename }" }), [404, "NOT_FOUND"]);
    assert.equal(await post("/studio/seed", {}), [404, "NOT_FOUND"]);

    const { url } = await folder.serve(["schema.graphql", "--read-only"]);
    assert.equal(await post(new URL("/studio/seed", url), {}), [403, "FORBIDDEN"]);
  }));

test.run();
