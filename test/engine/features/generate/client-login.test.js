import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PASSWORD } from "../../../support/accounts.js";
import { inFolder } from "../../../support/cli.js";
import { withEngine } from "../../../support/engine.js";
import { rejection } from "../../../support/rejection.js";

// The schema's own `refreshLogin` gives the generated one another name.
const SCHEMA = `
  type Person @accounts @allow(role: "user", to: [READ]) { id: ID!  email: Email! }
  type Note @allow(role: "user", to: [ALL]) { id: Int! }
  type Mutation { refreshLogin: Int }`;
const ANN = { email: "ann@example.com", password: PASSWORD };
const TOKEN_MS = 15 * 60_000;

let createClient;
test.before(() =>
  inFolder(async ({ file, path, run }) => {
    file("package.json", '{ "type": "module" }');
    run(["generate", file("schema.graphql", SCHEMA), "--out", "api"]);
    ({ createClient } = await import(pathToFileURL(join(path, "api/client.ts"))));
  }),
);

/** Ann has an account, and `wire` counts the refreshes that are sent, or loses them while it is `down`. */
function withAnn(use) {
  const clock = { now: Date.now() - (Date.now() % 1000) };
  const hooks = { Mutation: { refreshLogin: () => 0 } };
  return withEngine(SCHEMA, { now: () => clock.now, hooks }, async ({ engine, one }) => {
    await one(`mutation { signUp(input: { email: "${ANN.email}" }, password: "${PASSWORD}") { token } }`);
    const wire = { refreshes: 0, down: false };
    async function fetch(url, init) {
      if (init.body.includes("refreshLogin_") && wire.down) throw new TypeError("fetch failed");
      if (init.body.includes("refreshLogin_")) wire.refreshes++;
      return engine.fetch(url, init);
    }
    await use({ engine, one, clock, wire, clientWith: (options) => createClient({ fetch, ...options }) });
  });
}

const logIn = (client) => client.mutation({ "as: logIn": { $: ANN, account: { email: true } } });
const who = (client) =>
  client.query({ me: { email: true } }).then(
    ({ me }) => me?.email ?? null,
    (error) => error.code ?? error.message,
  );

test("the client keeps its login, and all who share it refresh once between them", () =>
  withAnn(async ({ one, clock, wire, clientWith }) => {
    const items = new Map();
    const storage = () => ({
      getItem: async (key) => items.get(key) ?? null,
      setItem: async (key, value) => items.set(key, value),
      removeItem: async (key) => items.delete(key),
    });
    const [client, tab] = [clientWith({ login: storage() }), clientWith({ login: storage() })];
    assert.equal(await logIn(client), { as: { account: { email: ANN.email } } });
    const first = await client.token();

    clock.now += TOKEN_MS;
    wire.down = true;
    assert.is(await who(client), "fetch failed");
    wire.down = false;
    const create = tab.mutation({ createNote: { $: { input: {} }, id: true } });
    assert.equal(await Promise.all([who(client), who(tab), who(client), create]), [
      ...Array(3).fill(ANN.email),
      { createNote: [{ id: 1 }] },
    ]);
    assert.equal([wire.refreshes, await one("{ readNote { id } }")], [1, [{ id: 1 }]]);
    assert.is.not(await tab.token(), first);

    const [other, shared] = [clientWith(), clientWith({ login: false })];
    await Promise.all([logIn(other), logIn(shared)]);
    assert.is(await who(shared), null);
    assert.is(
      await who(clientWith({ login: storage(), headers: { Authorization: "Bearer x" } })),
      "UNAUTHENTICATED",
    );
    assert.equal(await client.mutation({ logOut: { $: { everywhere: true } } }), { logOut: true });
    assert.equal([items.size, await who(tab)], [0, null]);
    // Its login has ended, which does not keep it from starting another.
    await logIn(other);
    assert.is(await who(other), ANN.email);
    const $ = { oldPassword: ANN.password, newPassword: "another secret" };
    await other.mutation({ changePassword: { $, expiresAt: true } });
    assert.is(await who(other), ANN.email);

    clock.now += 31 * 86_400_000;
    assert.equal([await who(other), await who(other)], ["UNAUTHENTICATED", null]);
  }));

test("a subscription outlasts its token, and ends with its login", () =>
  withAnn(async ({ one, clock, wire, clientWith }) => {
    const client = clientWith();
    await logIn(client);
    // The stream ends by the real clock, in what is left of the token's time.
    clock.now += TOKEN_MS - 1000;
    const stream = client.subscription({ aggregateNote: { count: true } })[Symbol.asyncIterator]();
    const next = async () => (await stream.next()).value.aggregateNote.count;
    while (wire.refreshes === 0) assert.is(await next(), 0);
    await one("mutation { createNote(input: {}) { id } }");
    assert.equal([await next(), wire.refreshes], [1, 1]);
    await client.mutation({ logOut: true });
    assert.is((await rejection(next())).code, "UNAUTHENTICATED");
  }));

test("with a cookie, the client sees no token", () =>
  withAnn(async ({ engine, clientWith }) => {
    let cookie = "";
    async function fetch(url, { credentials, headers, ...init }) {
      assert.equal([credentials, headers.authorization], ["include", undefined]);
      const response = await engine.fetch(url, { ...init, headers: { ...headers, cookie } });
      cookie = response.headers.get("set-cookie")?.split(";")[0] ?? cookie;
      return response;
    }
    const client = clientWith({ login: "cookie", fetch });
    assert.equal(await client.mutation({ logIn: { $: ANN, token: true } }), { logIn: { token: null } });
    assert.equal([await who(client), await client.token()], [ANN.email, undefined]);
    for await (const { readPerson } of client.subscription({ readPerson: { email: true } })) {
      assert.equal(readPerson, [{ email: ANN.email }]);
      break;
    }
    await client.mutation({ logOut: true });
    assert.is(await who(client), null);
  }));

test.run();
