import { auditServer } from "graphql-http";
import { createClient } from "graphql-sse";
import { SignJWT } from "jose";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { onBlog } from "../../support/blog.js";
import { withEngine } from "../../support/engine.js";
import { eventually, gather } from "../../support/live.js";

const SECRET = "a secret that is long enough for HS256";
const FILES = `
  type Paper @allow(role: "user", to: [ALL], where: { owner: { eq: "$auth.sub" } }) {
    id: ID!  owner: String!  scan: File
  }`;

const post = (engine, body, headers, init) =>
  engine.fetch("/graphql", {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
    ...init,
  });

async function bearer(sub, secret = SECRET, expiry = "1h") {
  const token = new SignJWT({ sub }).setProtectedHeader({ alg: "HS256" }).setExpirationTime(expiry);
  return { authorization: `Bearer ${await token.sign(new TextEncoder().encode(secret))}` };
}

async function refusalOf(response) {
  return [(await response).status, (await (await response).json()).errors[0].extensions.code];
}

function upload(engine, file, headers, map = { 0: ["variables.scan"] }) {
  const body = new FormData();
  const query = `mutation ($scan: Upload) {
    createPaper(input: { owner: "ada", scan: $scan }) { scan { name contentType size url } } }`;
  body.set("operations", JSON.stringify({ query, variables: { scan: null } }));
  body.set("map", JSON.stringify(map));
  body.set("0", file);
  return engine.fetch("/graphql", { method: "POST", body, headers });
}

const uploaded = async (...call) => (await (await upload(...call)).json()).data.createPaper[0].scan;

test(
  "the handler passes every audit of graphql-http",
  onBlog(async ({ engine }) => {
    const audits = await auditServer({ url: "http://engine/graphql", fetchFn: engine.fetch });
    assert.ok(audits.length > 50);
    assert.equal(
      audits.filter(({ status }) => status !== "ok").map(({ name }) => name),
      [],
    );
  }),
);

test(
  "the graphql-sse client gets queries, refusals and live results",
  onBlog(async (api) => {
    const client = createClient({ url: "http://engine/graphql", fetchFn: api.engine.fetch });
    await gather(client.iterate({ query: "{ aggregateNote { count } }" })).has([{ count: 4 }]);
    await gather(client.iterate({ query: "subscription { nothing }" })).has(["GRAPHQL_VALIDATION_FAILED"]);

    const live = gather(client.iterate({ query: `subscription { getLabel(id: "l1") { word } }` }));
    await live.has([{ word: "red" }]);
    await api.data(
      `mutation { updateLabel(input: { id: "l1", word: "a\\n\\nevent: complete\\n\\n" }) { id } }`,
    );
    await live.has([{ word: "red" }, { word: "a\n\nevent: complete\n\n" }]);
    await api.engine.close();
    await live.ended;
  }),
);

test(
  "a stream that is aborted or cancelled ends its subscription",
  onBlog(async ({ engine }) => {
    const open = async () =>
      /^sdlite_subscriptions (\d+)/m.exec(await (await engine.fetch("/metrics")).text())[1];
    const body = { query: "subscription { createdNote { id } }" };
    const controller = new AbortController();
    const aborted = await post(engine, body, { accept: "text/event-stream" }, { signal: controller.signal });
    const cancelled = await post(engine, body, { accept: "text/event-stream" });
    assert.is(await open(), "2");
    controller.abort();
    assert.is(await aborted.text().catch(({ name }) => name), "AbortError");
    await cancelled.body.cancel();
    await eventually(open, "0");
  }),
);

test(
  "a client that accepts both JSON and a stream gets a stream only for a subscription",
  onBlog(async ({ engine }) => {
    const typeFor = async (query) =>
      (await post(engine, { query }, { accept: "application/json, text/event-stream" })).headers.get(
        "content-type",
      );
    assert.is(await typeFor("{ __typename }"), "application/json; charset=utf-8");
    assert.is(await typeFor("subscription { readNote { id } }"), "text/event-stream; charset=utf-8");
    assert.equal(await refusalOf(post(engine, { query: "subscription { readNote { id } }" })), [
      200,
      "BAD_USER_INPUT",
    ]);
  }),
);

test(
  "pages from a listed origin may call, and others may not",
  onBlog(
    async ({ engine }) => {
      const query = { query: "{ __typename }" };
      const origin = "https://app.example";
      const asked = await engine.fetch("/graphql", {
        method: "OPTIONS",
        headers: { origin, "access-control-request-headers": "authorization,content-type" },
      });
      assert.equal(
        [asked.status, Object.fromEntries(asked.headers)],
        [
          204,
          {
            "access-control-allow-headers": "authorization,content-type",
            "access-control-allow-methods": "GET, POST",
            "access-control-allow-origin": origin,
            "access-control-max-age": "600",
            vary: "Origin",
          },
        ],
      );
      assert.is((await post(engine, {}, { origin })).headers.get("access-control-allow-origin"), origin);
      assert.is((await post(engine, query, { origin: "http://localhost" })).status, 200);
      for (const other of ["https://app.example.net", "http://app.example", "null", "http://localhost:1"])
        assert.equal(await refusalOf(post(engine, query, { origin: other })), [403, "FORBIDDEN"], other);
    },
    { cors: "https://App.example/" },
  ),
);

test(
  "a mutation is refused by GET, as a stream too, and in any body that a form can send",
  onBlog(async (api) => {
    const { engine } = api;
    const query = `mutation { deleteLabel(input: { id: "l1" }) { id } }`;
    for (const accept of ["*/*", "text/event-stream"])
      assert.is(
        (await engine.fetch(`/graphql?${new URLSearchParams({ query })}`, { headers: { accept } })).status,
        405,
      );
    for (const type of ["text/plain", "application/x-www-form-urlencoded", "text/plain; application/json"])
      assert.is((await post(engine, { query }, { "content-type": type })).status, 415);

    const body = new FormData();
    body.set("operations", JSON.stringify({ query }));
    body.set("map", "{}");
    assert.is((await engine.fetch("/graphql", { method: "POST", body })).status, 400);
    await api.ids("readLabel", ["l1", "l2"]);
  }),
);

test("a token names the caller, and a bad or expired one is never anonymous", () =>
  withEngine(
    FILES,
    { jwtSecret: SECRET, rows: { Paper: [{ id: "p", owner: "ada" }] } },
    async ({ engine }) => {
      const read = (headers) => post(engine, { query: "{ readPaper { id } }" }, headers);
      assert.equal(await (await read(await bearer("ada"))).json(), { data: { readPaper: [{ id: "p" }] } });
      assert.equal(await (await read(await bearer("bo"))).json(), { data: { readPaper: [] } });
      assert.equal(await refusalOf(read()), [200, "FORBIDDEN"]);
      for (const headers of [
        await bearer("ada", `not ${SECRET}`),
        await bearer("ada", SECRET, 1),
        { authorization: "x" },
      ])
        assert.equal(await refusalOf(read(headers)), [401, "UNAUTHENTICATED"]);
    },
  ));

test("an upload is stored, and its url serves it to those who may read the row", () =>
  withEngine(FILES, { jwtSecret: SECRET }, async ({ engine }) => {
    const headers = await bearer("ada");
    const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    const { url, ...scan } = await uploaded(
      engine,
      new File([bytes], "été 1.png", { type: "image/png" }),
      headers,
    );
    assert.equal(scan, { name: "été 1.png", contentType: "image/png", size: 256 });

    const file = await engine.fetch(url, { headers });
    assert.equal(new Uint8Array(await file.arrayBuffer()), bytes);
    assert.is(
      file.headers.get("content-disposition"),
      `inline; filename="_t_ 1.png"; filename*=UTF-8''%C3%A9t%C3%A9%201.png`,
    );
    assert.is((await engine.fetch(url, { headers: await bearer("bo") })).status, 404);
    assert.is((await engine.fetch(url)).status, 404);

    for (const [range, status, expected] of [
      ["bytes=1-2", 206, [1, 2]],
      ["bytes=254-", 206, [254, 255]],
      ["bytes=-1", 206, [255]],
      ["bytes=256-", 416, []],
    ]) {
      const part = await engine.fetch(url, { headers: { ...headers, range } });
      assert.equal([part.status, [...new Uint8Array(await part.arrayBuffer())]], [status, expected]);
    }
  }));

test("a file that could run a script is a download, and its name and type stay text", () =>
  withEngine("type Paper { id: ID!  scan: File }", {}, async (api) => {
    async function headersOf(name, contentType) {
      const [{ scan }] = await api.one(
        "mutation ($scan: Upload) { createPaper(input: { scan: $scan }) { scan { url } } }",
        {
          scan: { name, contentType, data: "" },
        },
      );
      return Object.fromEntries((await api.engine.fetch(scan.url)).headers);
    }
    const { etag, ...headers } = await headersOf(`a"\r\nb: c'.html`, "text/html");
    assert.match(etag, /^"\w+"$/);
    assert.equal(headers, {
      "content-length": "0",
      "accept-ranges": "bytes",
      "cache-control": "private, no-cache",
      "content-disposition": `attachment; filename="a___b_ c_.html"; filename*=UTF-8''a%22%0D%0Ab%3A%20c%27.html`,
      "content-security-policy": "default-src 'none'; img-src 'self'; media-src 'self'; sandbox",
      "content-type": "text/html",
      "cross-origin-resource-policy": "same-origin",
      "x-content-type-options": "nosniff",
    });
    assert.match((await headersOf("a.svg", "image/svg+xml"))["content-disposition"], /^attachment/);
    assert.is((await headersOf("a", "image/png, text/html"))["content-type"], "application/octet-stream");
  }));

test("an upload that is malformed or too large is refused, and stores nothing", () =>
  withEngine(FILES, { jwtSecret: SECRET, maxBody: 3000 }, async (api) => {
    const { engine } = api;
    const headers = await bearer("ada");
    const file = new File(["x".repeat(1600)], "a.txt");
    for (const map of [
      [],
      { 1: ["variables.scan"] },
      { 0: "variables.scan" },
      { 0: ["query"] },
      { 0: ["variables.other"] },
      { 0: ["variables.__proto__.__proto__"] },
    ])
      assert.equal(await refusalOf(upload(engine, file, headers, map)), [400, "BAD_USER_INPUT"]);
    const cut = post(engine, {}, { ...headers, "content-type": "multipart/form-data; boundary=b" });
    assert.equal(await refusalOf(cut), [400, "BAD_USER_INPUT"]);

    const twice = { 0: ["variables.scan", "variables.scan"] };
    assert.equal(await refusalOf(upload(engine, file, headers, twice)), [413, "LIMIT_EXCEEDED"]);
    assert.equal(await refusalOf(upload(engine, new File([file, file], "b"), headers)), [
      413,
      "LIMIT_EXCEEDED",
    ]);
    await api.ids("readPaper", []);
  }));

test(
  "the media types of Accept are read in any case",
  onBlog(async ({ engine }) => {
    const typeFor = async (accept, headers) => {
      const response = await post(engine, { query: "{ __typename }" }, { accept, ...headers });
      await response.text();
      return response.headers.get("content-type");
    };
    const modern = "application/graphql-response+json; charset=utf-8";
    assert.is(await typeFor("Application/GraphQL-Response+JSON"), modern);
    assert.is(await typeFor("Application/GraphQL-Response+JSON", { authorization: "Bearer bad" }), modern);
    assert.is(await typeFor("Text/Event-Stream"), "text/event-stream; charset=utf-8");
  }),
);

test.run();
