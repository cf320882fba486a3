import { randomBytes } from "node:crypto";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verifyPassword } from "../../../../engine/base/password.ts";
import { launchBrowser } from "../../../support/browser.js";
import { eventually } from "../../../support/live.js";
import { serveSite } from "./site.js";

const GRAPHQL_SSE = new URL("../../../../node_modules/graphql-sse/umd/graphql-sse.js", import.meta.url)
  .pathname;
const schema = "type Note { id: Int!  text: String @search }";
const create = (text) => `mutation { createNote(input: { text: "${text}" }) { id } }`;
const READ = "{ readNote { text } }";
const notes = (...texts) => ({ data: { readNote: texts.map((text) => ({ text })) } });

let site, browser, context;
test.before(async () => ([site, browser] = await Promise.all([serveSite(), launchBrowser()])));
test.before.each(async () => (context = await browser.newContext()));
test.after.each(() => context.close());
test.after(async () => {
  await browser.close();
  site.server.close();
});

async function newTab() {
  const page = await context.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(site.origin);
  return page;
}

/** Sets the page's `engine`, or gives the message of the refusal. */
function join(page, options) {
  return page.evaluate(
    async (options) => {
      const { openSharedEngine } = await import("/tabs.js");
      return openSharedEngine(options).then(
        (engine) => void (window.engine = engine),
        (error) => error.message,
      );
    },
    { schema, db: "opfs:notes", ...options },
  );
}

async function joinedTab(options) {
  const page = await newTab();
  assert.is(await join(page, options), undefined);
  return page;
}

const execute = (page, operation) => page.evaluate((text) => window.engine.execute(text), operation);

test("commits survive a reload, migrations run on opening, and one that would lose data is refused", async () => {
  const page = await joinedTab();
  await execute(page, create("moss"));
  await page.reload();
  assert.match(await join(page, { schema: "type Note { id: Int! }" }), "--allow-data-loss");
  const renamed = `type Note { id: Int!  body: String @search @rename(oldName: "text") }`;
  assert.is(await join(page, { schema: renamed }), undefined);
  assert.equal(await execute(page, `{ readNote(search: "moss") { text: body } }`), notes("moss"));
  assert.match(await join(await newTab()), "Another tab has this database open with another schema");
});

test("when the holding tab is killed, another takes over: live queries go on, and no write is repeated", async () => {
  // This write is still in flight at the kill. Repeated, it would hang the next host too.
  const hooks = `export default { Note: { beforeCreate(input) { while (input.text === "stuck"); return input; } } }`;
  const options = { hooks, hookTimeout: 600_000, timeout: 600_000 };
  const [first, second] = [await joinedTab(options), await joinedTab(options)];
  await second.evaluate(async (query) => {
    window.seen = { live: [], stream: "" };
    const live = window.engine.subscribe(query);
    const { body } = await window.engine.fetch(`/graphql?query=${query}`, {
      headers: { accept: "text/event-stream" },
    });
    void body
      .pipeThrough(new TextDecoderStream())
      .pipeTo(new WritableStream({ write: (text) => void (window.seen.stream += text) }));
    void (async () => {
      for await (const result of live) window.seen.live.push(result);
    })();
  }, `subscription ${READ}`);
  const hasSeen = (text) =>
    second.waitForFunction(
      (text) => [JSON.stringify(window.seen.live), window.seen.stream].every((all) => all.includes(text)),
      text,
      { polling: 20 },
    );
  await execute(first, create("moss"));
  await hasSeen("moss");

  await second.evaluate(
    ([write, read]) => {
      const post = {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify({ query: write }),
      };
      window.inFlight = Promise.all([
        window.engine.execute(write),
        window.engine.fetch("/graphql", post).then((response) => response.json()),
        window.engine.execute(read),
      ]);
    },
    [create("stuck"), READ],
  );
  const session = await context.newCDPSession(first);
  void session.send("Page.crash").catch(() => {});
  const [write, fetched, read] = await second.evaluate(() => window.inFlight);
  for (const { errors } of [write, fetched]) {
    assert.is(errors[0].extensions.code, "UNAVAILABLE");
    assert.match(errors[0].message, "either stored whole or not at all");
  }
  assert.equal(read, notes("moss"));

  const third = await joinedTab(options);
  await execute(third, create("oak"));
  await hasSeen("oak");
  assert.equal(await second.evaluate(() => window.seen.live.at(-1)), notes("moss", "oak"));

  await second.evaluate(() => window.engine.close());
  assert.equal(await execute(third, READ), notes("moss", "oak"));
});

/** Hooks that store a note, and then wait for the site's `/wait`, which answers once `release` is called. */
async function waitingHooks() {
  const waiting = [];
  let released = false;
  await context.route("**/wait", (route) => (released ? route.fulfill() : waiting.push(route)));
  const hooks = `
    async function store(text, ctx) {
      await ctx.execute("mutation ($text: String) { createNote(input: { text: $text }) { id } }", { text });
      return (await ctx.fetch("${site.origin}/wait")).status;
    }
    export default {
      routes: { "GET /visit": async (_, ctx) => ({ status: await store("route", ctx) }) },
      Query: {
        visit: ({ text }, ctx) => store(text, ctx),
        moved: async (_, ctx) => (await ctx.fetch("${site.origin}/moved")).status,
      },
      Mutation: { send: (_, ctx) => store("stream", ctx) },
    }`;
  const actions = `type Query { visit(text: String): Int @action  moved: Int @action }  type Mutation { send: Int @action }`;
  return {
    options: { schema: `${schema} ${actions}`, hooks, allowFetch: site.origin, fetchTimeout: 600_000 },
    reached: (count) => eventually(() => waiting.length, count),
    release() {
      released = true;
      for (const route of waiting) route.fulfill().catch(() => {});
    },
  };
}

test("a takeover repeats no route, no action of a query, and no mutation of a client that retries", async () => {
  const { options, reached, release } = await waitingHooks();
  const [first, second] = [await joinedTab(options), await joinedTab(options)];
  await second.addScriptTag({ path: GRAPHQL_SSE });
  await second.evaluate(() => {
    const { execute, fetch } = window.engine;
    const client = window.graphqlSse.createClient({ url: "/graphql", fetchFn: fetch, retry: async () => {} });
    window.inFlight = Promise.all([
      fetch("/visit").then((response) => response.text()),
      fetch('/graphql?query={visit(text:"get")}').then((response) => response.text()),
      execute('{ visit(text: "query") }').then(JSON.stringify),
      Array.fromAsync(client.iterate({ query: "mutation { send }" })).then(JSON.stringify),
    ]);
  });
  await reached(4);
  await first.close();
  release();
  const answers = await second.evaluate(() => window.inFlight);
  assert.equal(
    await execute(second, "{ readNote(order: { text: ASC }) { text } }"),
    notes("get", "query", "route", "stream"),
  );
  for (const answer of answers) assert.match(answer, "either stored whole or not at all");

  assert.match((await execute(second, "{ moved }")).errors[0].message, "a browser does not say where to");
});

test("a write that reaches a holder while it closes goes to the next one", async () => {
  const { options, reached, release } = await waitingHooks();
  const [first, second] = [await joinedTab(options), await joinedTab(options)];
  const running = execute(second, '{ visit(text: "moss") }');
  await reached(1);
  const [worker] = first.workers();
  await worker.evaluate(() => addEventListener("message", () => (self.isClosing = true)));
  const closed = first.evaluate(() => window.engine.close());
  await eventually(() => worker.evaluate(() => self.isClosing), true);
  await second.evaluate((write) => void (window.late = window.engine.execute(write)), create("oak"));
  release();
  await closed;
  assert.equal(await running, { data: { visit: 200 } });
  assert.equal(await second.evaluate(() => window.late), { data: { createNote: [{ id: 2 }] } });
  assert.equal(await execute(second, READ), notes("moss", "oak"));
});

test("a full quota is UNAVAILABLE with nothing half stored, and a smaller write still fits", async () => {
  const page = await newTab();
  const session = await context.newCDPSession(page);
  await session.send("Storage.overrideQuotaForOrigin", { origin: site.origin, quotaSize: 1_500_000 });
  await join(page);
  const big = randomBytes(1_500_000).toString("hex");
  const { errors } = await execute(
    page,
    `mutation { a: createNote(input: { text: "fern" }) { id } b: createNote(input: { text: "${big}" }) { id } }`,
  );
  assert.equal([errors[0].extensions.code, /is full/.test(errors[0].message)], ["UNAVAILABLE", true]);
  await execute(page, create("moss"));
  await page.reload();
  await join(page);
  assert.equal(await execute(page, READ), notes("moss"));
});

test("@password works, with hashes that Node verifies, and a tab's auth is its caller", async () => {
  const page = await joinedTab({
    schema: `type User @allow(role: "staff", to: [ALL]) { id: ID!  secret: String @password }`,
    auth: { roles: ["staff"] },
  });
  assert.equal(
    await execute(page, `mutation { createUser(input: { id: "ann", secret: "pässword 1" }) { id } }`),
    {
      data: { createUser: [{ id: "ann" }] },
    },
  );
  const stored = await page.evaluate(async () => {
    await window.engine.close();
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle("sdlite");
    return (await (await folder.getFileHandle("notes.sqlite")).getFile()).text();
  });
  assert.ok(await verifyPassword("pässword 1", /scrypt(\$\d+){3}\$[^$]+\$[\w+/]{43}=/.exec(stored)[0]));
});

test.run();
