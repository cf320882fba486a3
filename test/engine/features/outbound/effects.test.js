import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { signToken } from "../../../../engine/features/auth/sign-token.ts";
import { withSmtp } from "../../../support/smtp.js";
import { inBothRunners } from "../hooks/both-runners.js";

const SCHEMA = `
  type Note { id: ID! }
  type Mutation {
    call(url: String!, init: JSON): JSON @action
    send(mail: JSON!): Boolean @action
    env: JSON @action
    spin: Boolean @action
    inside(what: String!): JSON
  }`;

const hooks = () => ({
  Mutation: {
    async call({ url, init }, ctx) {
      if (init?.body === "form") init.body = new URLSearchParams({ a: "1 &" });
      if (init?.body === "bytes") init.body = new Uint8Array([0, 255]);
      const response = await ctx.fetch(url, init);
      const { status, ok, redirected, headers } = response;
      const isJson = headers.get("Content-Type") === "application/json";
      const body = isJson ? await response.json() : [...new Uint8Array(await response.arrayBuffer())];
      return { status, ok, redirected, body };
    },
    send: ({ mail }, ctx) => ctx.mail(mail).then(() => true),
    env: (_args, ctx) => ctx.env,
    async spin(_args, ctx) {
      for (;;) await ctx.execute("{ readNote { id } }");
    },
    inside: ({ what }, ctx) => (what === "env" ? ctx.env : ctx[what]("x")),
  },
  routes: {
    "POST /hooks/:name": async ({ params, headers, bytes }, ctx) => {
      const secret = new TextEncoder().encode(ctx.env.HOOK_SECRET);
      const key = await crypto.subtle.importKey("raw", secret, { name: "HMAC", hash: "SHA-256" }, false, [
        "verify",
      ]);
      const signature = Uint8Array.from(atob(headers["x-signature"]), (each) => each.charCodeAt(0));
      if (!(await crypto.subtle.verify("HMAC", key, signature, bytes)))
        ctx.fail("FORBIDDEN", "Bad signature.");
      return { status: 201, headers: { "X-Name": params.name }, body: bytes };
    },
    "PUT /things/*": ({ params, query, body }, ctx) => ({
      body: { params, query, body, sub: ctx.auth?.sub ?? null },
    }),
    "PUT /things/first": () => {},
    "GET /:page": ({ query }) => JSON.parse(query.give),
  },
});

/** Two services on loopback, of which only `allowed` and `second` are named by allowFetch. */
const services = {};
const requests = [];
let release;
async function answer(name, request, response) {
  const { pathname, searchParams } = new URL(request.url, "http://localhost");
  const body = await buffer(request);
  requests.push(`${name} ${pathname}`);
  if (pathname === "/to")
    return response
      .writeHead(Number(searchParams.get("status")), { location: searchParams.get("url") ?? request.url })
      .end();
  if (pathname === "/bytes") return response.writeHead(404).end(Buffer.from([200, 0]));
  if (pathname === "/large")
    return response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(Buffer.alloc(5000)));
  if (pathname === "/stall") return void response.writeHead(200).write("a");
  if (pathname === "/held") await new Promise((resolve) => release(resolve));
  const { "x-key": key = null, "content-type": type = null } = request.headers;
  response.setHeader("content-type", "application/json");
  return response.end(JSON.stringify([request.method, key, type, body.toString("latin1")]));
}

const servers = [];
test.before(async () => {
  Object.assign(process.env, { HOOK_SECRET: "shh", OTHER_SECRET: "no" });
  for (const name of ["allowed", "second", "other"]) {
    const server = createServer((request, response) => answer(name, request, response));
    await once(server.listen(0, "127.0.0.1"), "listening");
    services[name] = `http://127.0.0.1:${server.address().port}`;
    servers.push(server);
  }
});
test.after(() => servers.forEach((server) => server.close().closeAllConnections()));

const jwtSecret = "s".repeat(32);
const both = inBothRunners(test, SCHEMA, hooks, {
  hookEnv: ["HOOK_SECRET", "HOOK_UNSET"],
  maxFetch: 1000,
  jwtSecret,
});
const each = (name, use, options) =>
  both(name, use, () => ({
    allowFetch: [services.allowed, `${services.second}/`],
    fetchTimeout: 60_000,
    ...options,
  }));
const CALL = "mutation ($url: String!, $init: JSON) { call(url: $url, init: $init) }";
const to = (status, url) => `${services.allowed}/to?${new URLSearchParams({ status, url })}`;

each("ctx.fetch sends text, forms and bytes, and reads the response", async ({ one }) => {
  const post = async (body) =>
    (await one(CALL, { url: services.allowed, init: { method: "post", body } })).body;
  assert.equal(await post("hi"), ["POST", null, "text/plain;charset=UTF-8", "hi"]);
  assert.equal(await post("form"), [
    "POST",
    null,
    "application/x-www-form-urlencoded;charset=UTF-8",
    "a=1+%26",
  ]);
  assert.equal(await post("bytes"), ["POST", null, null, "\0\xff"]);
  assert.equal(await one(CALL, { url: `${services.allowed}/bytes` }), {
    status: 404,
    ok: false,
    redirected: false,
    body: [200, 0],
  });
  // Some sites answer robots so, and no `Response` can be made with it.
  const odd = await one(CALL, { url: to(999, "/") });
  assert.equal(odd, { status: 999, ok: false, redirected: false, body: [] });
});

each("ctx.fetch reaches only the allowed origins, and a key stays with its own", async ({ one, fails }) => {
  const init = { method: "POST", headers: { "X-Key": "k", "content-type": "a/b" }, body: "hi" };
  const after = async (status, url) => (await one(CALL, { url: to(status, url), init })).body;
  assert.equal(await after(307, "/"), ["POST", "k", "a/b", "hi"]);
  assert.equal(await after(302, services.second), ["GET", null, null, ""]);
  assert.is((await one(CALL, { url: to(302, services.other), init: { redirect: "manual" } })).status, 302);

  const refusal = (url) => fails(CALL, "HOOK_FAILED", { url });
  assert.is(
    await refusal(services.other),
    `ctx.fetch: ${services.other} is not allowed. Name it with --allow-fetch.`,
  );
  assert.match(await refusal(to(302, services.other)), /redirects to .*, which is not allowed/);
  assert.match(await refusal(`${services.allowed}/to?status=302`), /more than 10 times/);
  assert.match(await refusal("data:,x"), /Only http: and https:/);
  assert.match(await refusal("/path"), /takes a whole URL/);
  assert.match(await refusal(`${services.allowed}/large`), /larger than 1000 bytes \(--max-fetch\)/);
  assert.equal(
    requests.filter((line) => line.startsWith("other")),
    [],
  );
});

each(
  "a response that never ends is given up",
  async ({ fails }) => {
    assert.match(
      await fails(CALL, "HOOK_FAILED", { url: `${services.allowed}/stall` }),
      /longer than 50 ms \(--fetch-timeout\)/,
    );
  },
  { fetchTimeout: 50 },
);

each("an action that waits holds up no read and no write", async ({ one, data, ids }) => {
  const arrived = new Promise((resolve) => (release = resolve));
  const waiting = one(CALL, { url: `${services.allowed}/held` });
  const finish = await arrived;
  await data(`mutation { createNote(input: { id: "a" }) { id } }`);
  await ids("readNote", ["a"]);
  finish();
  assert.is((await waiting).status, 200);
});

each(
  "an action that never ends lets timers run, and is stopped",
  async ({ fails }) => {
    let ticked = false;
    setTimeout(() => (ticked = true));
    assert.match(await fails("mutation { spin }", "HOOK_FAILED"), /longer than 200 ms \(--effect-timeout\)/);
    assert.ok(ticked);
  },
  { effectTimeout: 200 },
);

each("ctx.env has only the named variables, and no effect works in a transaction", async ({ is, fails }) => {
  await is("mutation { env }", { HOOK_SECRET: "shh" });
  for (const what of ["fetch", "mail", "env"])
    assert.match(
      await fails(`mutation { inside(what: "${what}") }`, "HOOK_FAILED"),
      /only for jobs, routes and @action/,
    );
});

const SEND = "mutation ($mail: JSON!) { send(mail: $mail) }";

each("a mail that could reach a file, or more people than it names, is refused", async ({ fails }) => {
  const refusal = (mail) => fails(SEND, "HOOK_FAILED", { mail: { to: "a@example.com", ...mail } });
  assert.match(await refusal({ to: "a@example.com, b@example.com" }), /Give several as a list/);
  assert.match(await refusal({ to: "a@example.com\r\nBcc: b@example.com" }), /takes an address/);
  assert.match(await refusal({ to: [] }), /needs an address/);
  assert.match(await refusal({ html: { path: "notes.txt" } }), /`html` must be text/);
  assert.match(await refusal({ attachments: [{ filename: "a", path: "notes.txt" }] }), /An attachment is/);
  assert.match(await refusal({ headers: { Bcc: "b@example.com" } }), /cannot set "Bcc"/);
  assert.match(await refusal({ subjct: "Hi" }), /no `subjct`. Did you mean .subject./);
});

test("ctx.mail sends names, subjects and attachments as text", () =>
  withSmtp((smtp) => {
    const runs = [];
    const mail = {
      to: { name: 'Ada", <b@example.com>', address: "ada@example.com" },
      subject: "Hi\r\nBcc: c@example.com",
      text: "Hello",
      attachments: [{ filename: "a.txt", content: "abc" }],
    };
    // A timer that is given more than 2 ** 31 ms fires at once.
    const options = { smtp: smtp.url, mailFrom: "Shop <shop@example.com>", fetchTimeout: 2 ** 40 };
    inBothRunners(
      (_name, run) => runs.push(run),
      SCHEMA,
      hooks,
      options,
    )("", async ({ is }) => {
      await is(SEND, true, { mail });
      const { raw, ...envelope } = smtp.mails.pop();
      assert.equal(envelope, { from: "shop@example.com", to: ["ada@example.com"] });
      assert.match(raw, /\r\nSubject: Hi Bcc: c@example.com\r\n[^]*filename=a.txt\r\n\r\nYWJj/);
    });
    return runs[0]().then(runs[1]);
  }));

each("a route checks a signature of the raw body, whatever its bytes", async ({ engine }) => {
  for (const body of [Buffer.from('\uFEFF{ "a":\r\n"é\0" }'), Buffer.from([255, 0, 1]), Buffer.alloc(0)]) {
    const post = (secret) => {
      const headers = {
        "X-Signature": createHmac("sha256", secret).update(body).digest("base64"),
        authorization: "Basic x",
      };
      return engine.fetch("/hooks/a%20b", { method: "POST", headers, body });
    };
    const response = await post("shh");
    assert.equal([response.status, response.headers.get("x-name")], [201, "a b"]);
    assert.equal(Buffer.from(await response.arrayBuffer()), body);
    assert.is((await post("guess")).status, 403);
  }
});

each(
  "a route gets its parameters, query and caller, and leaves the engine's paths alone",
  async ({ engine }) => {
    const headers = { authorization: `Bearer ${await signToken({ jwtSecret }, { sub: "ann" })}` };
    const response = await engine.fetch("/things/a/b?x=1+2", { method: "PUT", headers, body: "é" });
    assert.equal(await response.json(), {
      params: { "*": "a/b" },
      query: { x: "1 2" },
      body: "é",
      sub: "ann",
    });
    assert.is((await engine.fetch("/things/first/", { method: "PUT" })).status, 204);
    const wrong = await engine.fetch("/things/a/b", { method: "DELETE" });
    assert.equal([wrong.status, wrong.headers.get("allow")], [405, "PUT"]);
    assert.equal(await (await engine.fetch("/graphql?query={__typename}")).json(), {
      data: { __typename: "Query" },
    });
  },
);

each("a route's text is sent as text, and a response that is not valid is a failure", async ({ engine }) => {
  const give = (value) => engine.fetch(`/page?${new URLSearchParams({ give: JSON.stringify(value) })}`);
  const text = await give({ body: "<b>" });
  assert.equal([text.headers.get("content-type"), await text.text()], ["text/plain; charset=utf-8", "<b>"]);
  for (const value of ["text", { json: 1 }, { status: 99 }, { headers: { location: "/a\r\nb: c" } }]) {
    const response = await give(value);
    assert.is(response.status, 500);
    assert.match((await response.json()).errors[0].message, /^The route GET \/:page (must|gave)/);
  }
});

test.run();
