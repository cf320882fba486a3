import { test } from "uvu";
import * as assert from "uvu/assert";
import { LOGIN, visitorOf } from "../../../support/accounts.js";
import { softPasskey } from "../../../support/authenticator.js";
import { withEngine } from "../../../support/engine.js";
import { CLIENT, withIssuer } from "../../../support/issuer.js";
import { BACK, finish, PAGE, start } from "../../../support/provider-login.js";

const schemaWith = (settings = "", fields = "") => `
  type Person @accounts${settings} @softDelete @allow(role: "user", to: [READ], where: { id: { eq: "$auth.sub" } }) {
    id: ID!  email: Email!  name: String  roles: [String!]!  ${fields}
  }`;
const person = (email, email_verified = true) => ({ email, email_verified, name: "Given Name" });
const people = {
  ann: person("ann@example.com"),
  "ann again": person("ANN@example.com"),
  "not ann": person("ann@example.com", false),
  bob: person("bob@example.com"),
  cat: person("cat@example.com", false),
  nameless: {},
};

/** `enter(subject, input)` goes to the issuer and back. It gives the login, or the code of the refusal. */
function withProvider(schema, options, use) {
  return withIssuer({ redirects: [BACK], people }, (issuer) => {
    const loginProvider = { name: "work", issuer: issuer.url, ...CLIENT };
    const sent = [];
    const hooks = { ...options.hooks, accountMail: (mail) => (sent.push(mail), false) };
    return withEngine(
      schema,
      { loginOrigin: PAGE, loginProvider, noJobs: true, ...options, hooks },
      (host) => {
        const mails = () => host.engine.runJobs().then(() => sent.splice(0));
        const visitor = visitorOf(host.engine);
        async function roundTrip(subject, from = visitor) {
          const { url, flow } = await start(from, "work");
          return { flow, url: await issuer.visit(url, subject) };
        }
        async function enter(subject, input) {
          const login = await finish(visitor, await roundTrip(subject), input);
          return login.token
            ? { ...login, ...visitor.withHeaders({ authorization: `Bearer ${login.token}` }) }
            : login;
        }
        return use({ host, visitor, roundTrip, enter, mails });
      },
    );
  });
}

const LINK =
  "mutation ($flow: String!, $url: String!) { linkProvider(flow: $flow, url: $url) { provider email } }";

test("a flow serves once, for its own answer, on a listed origin, for ten minutes", async () => {
  let now = Date.now();
  await withProvider(schemaWith(), { now: () => now }, async ({ visitor, roundTrip, enter }) => {
    assert.equal(await visitor.ask("{ loginProviders }"), ["work"]);
    const { url, flow } = await start(visitor, "work");
    const asked = new URL(url).searchParams;
    assert.equal([...asked.keys()].sort(), [
      "client_id",
      "code_challenge",
      "code_challenge_method",
      "nonce",
      "redirect_uri",
      "response_type",
      "scope",
      "state",
    ]);
    for (const elsewhere of [
      "https://evil.example/back",
      "http://localhost:5174/back",
      "http://localhost.evil.example:5173/",
    ])
      assert.is(await start(visitor, "work", elsewhere), "FORBIDDEN", elsewhere);
    for (const odd of [
      "/back",
      "javascript:alert(1)",
      `blob:${PAGE}/1`,
      `${BACK}?next=1`,
      `${BACK}#`,
      "http://a@localhost:5173/",
    ])
      assert.is(await start(visitor, "work", odd), "BAD_USER_INPUT", odd);
    assert.is(await start(visitor, "constructor"), "BAD_USER_INPUT");

    // Someone else's code does not fit this flow, with their state or with ours.
    const theirs = await roundTrip("bob");
    assert.is(await finish(visitor, { flow, url: theirs.url }), "UNAUTHENTICATED");
    const injected = theirs.url.replace(/state=[^&]*/, `state=${asked.get("state")}`);
    assert.is(await finish(visitor, { flow, url: injected }), "UNAUTHENTICATED");

    const own = await roundTrip("ann");
    assert.is(await finish(visitor, { ...own, flow: `${own.flow}A` }), "UNAUTHENTICATED");
    assert.is(await finish(visitor, { ...own, url: own.url.replace("/back", "/other") }), "BAD_USER_INPUT");
    assert.is(await finish(visitor, { ...own, url: own.url.replace("iss=", "iss=x") }), "UNAUTHENTICATED");
    assert.is((await finish(visitor, own)).account.email, "ann@example.com");
    assert.is(await finish(visitor, own), "UNAUTHENTICATED");

    const late = await roundTrip("ann");
    now += 10 * 60_000;
    assert.is(await finish(visitor, late), "UNAUTHENTICATED");
    assert.is(await enter(undefined), "UNAUTHENTICATED");
  });
});

test("accounts are joined only where both sides have verified the address, or by linking", async () => {
  let now = Date.now();
  await withProvider(schemaWith(), { now: () => now }, async ({ host, visitor, roundTrip, enter }) => {
    const ann = await enter("ann");
    assert.equal(await ann.ask("{ me { email name roles } }"), {
      email: "ann@example.com",
      name: "Given Name",
      roles: [],
    });
    assert.equal((await enter("ann")).account, ann.account);
    assert.is(await visitor.tries("ann@example.com"), "UNAUTHENTICATED");
    assert.is(await enter("not ann"), "UNIQUE_VIOLATION");
    assert.is(await enter("ann again"), "CONFLICT");
    assert.is(await ann.ask('mutation { unlinkProvider(provider: "work") }'), true);
    assert.is(await ann.ask('mutation { unlinkProvider(provider: "work") }'), false);
    assert.equal((await enter("ann again")).account, ann.account);

    const bob = await visitor.signUp("bob@example.com");
    assert.is(await enter("bob"), "CONFLICT");
    assert.is(await visitor.ask(LINK, await roundTrip("cat")), "UNAUTHENTICATED");
    assert.is(await bob.ask(LINK, await roundTrip("cat")), "UNAUTHENTICATED");
    assert.is(await bob.ask(LINK, await roundTrip("ann again", bob)), "CONFLICT");
    assert.equal(await bob.ask(LINK, await roundTrip("cat", bob)), {
      provider: "work",
      email: "cat@example.com",
    });
    assert.equal((await enter("cat")).account, bob.account);
    assert.equal(await bob.ask("{ myProviders { provider email } }"), [
      { provider: "work", email: "cat@example.com" },
    ]);
    assert.is(await visitor.ask("{ myProviders { provider } }"), null);

    now += 16 * 60_000;
    const { token } = await visitor.refresh(bob.refreshToken);
    const stale = visitor.withHeaders({ authorization: `Bearer ${token}` });
    assert.is(await stale.ask('mutation { unlinkProvider(provider: "work") }'), "FORBIDDEN");
    assert.is(await stale.ask(LINK, await roundTrip("bob", stale)), "FORBIDDEN");

    const input = `input: { id: "${bob.account.id}" }`;
    await host.data(`mutation { deletePerson(${input}) { id } }`);
    await host.data(`mutation { restorePerson(${input}) { id } }`);
    assert.equal((await enter("cat")).account, bob.account);
    await host.data(`mutation { deletePerson(${input}, force: true) { id } }`);
    await host.data(
      `mutation { createPerson(input: { id: "${bob.account.id}", email: "bob@example.com" }) { id } }`,
    );
    const cat = await enter("cat");
    assert.is(cat.account.email, "cat@example.com");

    await host.data(`mutation { deletePerson(input: { id: "${cat.account.id}" }) { id } }`);
    const { account } = await enter("cat");
    assert.equal([account.email, account.id === cat.account.id], ["cat@example.com", false]);
  });
});

test("a new account needs its required fields, runs its hooks, and is verified only for the provider's address", async () => {
  const beforeCreate = (input) => ({
    ...input,
    roles: ["member"],
    ...(input.team === "moved" && { email: "moved@example.com" }),
  });
  const schema = schemaWith(
    "(requireVerified: true)",
    'team: String!  plan: String @allow(role: "user", to: [READ])',
  );
  await withProvider(
    schema,
    { hooks: { Person: { beforeCreate } } },
    async ({ host, visitor, roundTrip, enter, mails }) => {
      const answer = await roundTrip("ann");
      const { errors } = await visitor.run(
        `mutation ($flow: String!, $url: String!) { logInWithProvider(flow: $flow, url: $url) ${LOGIN} }`,
        answer,
      );
      assert.equal(errors[0].extensions, {
        code: "BAD_USER_INPUT",
        type: "Person",
        fields: ["team"],
        profile: { email: "ann@example.com", name: "Given Name" },
      });
      assert.is(await finish(visitor, answer, { team: "red", plan: "gold" }), "FORBIDDEN");
      assert.is(await finish(visitor, answer, { team: "red", roles: ["admin"] }), "BAD_USER_INPUT");
      assert.ok((await finish(visitor, answer, { team: "red", name: "Ann" })).token);
      assert.is(await finish(visitor, answer, { team: "red" }), "UNAUTHENTICATED");
      await host.is("{ readPerson { name team roles } }", [{ name: "Ann", team: "red", roles: ["member"] }]);

      const waiting = { token: null, refreshToken: null, expiresAt: null, account: null };
      assert.equal(await enter("bob", { team: "moved" }), waiting);
      assert.is(await enter("nameless", { team: "red" }), "BAD_USER_INPUT");
      assert.is(await enter("nameless", { team: "red", email: null }), "BAD_USER_INPUT");
      // An address that is taken is answered as one that is free, also at a second try.
      for (const subject of ["not ann", "cat"]) {
        assert.equal(await enter(subject, { team: "red" }), waiting);
        assert.is(await enter(subject), "BAD_USER_INPUT");
      }
      assert.equal((await mails()).map(({ kind, to }) => `${kind} ${to}`).sort(), [
        "logInWithCode ann@example.com",
        "logInWithCode cat@example.com",
        "logInWithCode moved@example.com",
      ]);

      const unproved = await roundTrip("nameless");
      assert.equal(await finish(visitor, unproved, { team: "red", email: "dan@example.com" }), waiting);
      assert.is(
        await finish(visitor, unproved, { team: "red", email: "eve@example.com" }),
        "UNAUTHENTICATED",
      );
      const [{ code }] = await mails();
      const dan = await visitor.loggedIn(
        `mutation { logInWithCode(email: "dan@example.com", code: "${code}") ${LOGIN} }`,
      );
      assert.equal(await dan.ask(LINK, unproved), { provider: "work", email: null });
      assert.is(await dan.ask(LINK, unproved), "UNAUTHENTICATED");
      assert.equal((await enter("nameless")).account, dan.account);
      assert.equal(
        (await mails()).map(({ kind, to }) => `${kind} ${to}`),
        ["providerLinked dan@example.com"],
      );
    },
  );
});

test("the owner of an address takes over an account that a stranger made with it, and the stranger's link goes", async () => {
  await withProvider(schemaWith(), {}, async ({ visitor, roundTrip, enter, mails }) => {
    const stranger = await enter("not ann");
    const refused = await roundTrip("ann");
    assert.is(await finish(visitor, refused), "CONFLICT");
    await visitor.ask('mutation { requestLoginCode(email: "ann@example.com") }');
    const [{ code }] = await mails();
    const ann = await visitor.loggedIn(
      `mutation { logInWithCode(email: "ann@example.com", code: "${code}") ${LOGIN} }`,
    );
    assert.is((await ann.ask(LINK, refused)).provider, "work");
    assert.equal([await stranger.who(), await enter("not ann")], ["UNAUTHENTICATED", "UNIQUE_VIOLATION"]);

    const options = await ann.ask("mutation { startPasskeyRegistration }");
    await ann.ask("mutation ($response: JSON!) { addPasskey(response: $response) { id } }", {
      response: softPasskey(PAGE).create(options),
    });
    assert.equal((await mails()).map(({ kind }) => kind).sort(), ["passkeyAdded", "providerLinked"]);
  });
});

test("where signing up is closed, a provider makes no account", async () => {
  await withProvider(schemaWith("(signUp: false)"), {}, async ({ host, enter }) => {
    assert.is(await enter("ann"), "FORBIDDEN");
    await host.ids("readPerson", []);
  });
});

test.run();
