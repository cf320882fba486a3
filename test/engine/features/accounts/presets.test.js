import { test } from "uvu";
import * as assert from "uvu/assert";
import { readLoginProviders } from "../../../../engine/base/login-providers.ts";
import { openEngine } from "../../../../engine/index.ts";
import { visitorOf } from "../../../support/accounts.js";
import { withEngine } from "../../../support/engine.js";
import { CONSUMERS, withMockProviders } from "../../../support/mock-providers.js";
import { finish, PAGE, start } from "../../../support/provider-login.js";

const SCHEMA = "type Person @accounts(requireVerified: true) { id: ID!  email: Email!  name: String }";

/** `enter(person)` gives the account's email, "unverified", or the code of the refusal. */
function withPreset(settings, use) {
  const options = {
    noJobs: true,
    loginOrigin: PAGE,
    loginProvider: `${settings} client-id=app client-secret=secret`,
  };
  return withMockProviders((mock) =>
    withEngine(SCHEMA, options, ({ engine }) => {
      const visitor = visitorOf(engine);
      return use(async (person, change = (url) => url) => {
        const started = await start(visitor, settings.split(" ")[0]);
        if (!started.url) return started;
        const login = await finish(visitor, { ...started, url: change(mock.visit(started.url, person)) });
        return typeof login === "string" ? login : (login.account?.email ?? "unverified");
      }, mock);
    }),
  );
}

test("Google vouches for the addresses that it hosts, in an ID token that is sound", async () => {
  await withPreset("google", async (enter, mock) => {
    const ann = { sub: "1", email: "ann@gmail.com", email_verified: true };
    mock.down = true;
    assert.is(await enter(ann), "UNAVAILABLE");
    mock.down = false;
    assert.is(await enter(ann), "ann@gmail.com");
    assert.is(await enter({ ...ann, email: "renamed@gmail.com" }), "ann@gmail.com");
    assert.is(
      await enter({ sub: "2", email: "bob@example.com", email_verified: true, hd: "example.com" }),
      "bob@example.com",
    );
    assert.is(await enter({ sub: "3", email: "cat@example.com", email_verified: true }), "unverified");
    assert.is(await enter({ sub: "4", email: "dan@gmail.com", email_verified: "false" }), "unverified");
    const kate = { sub: "5", email: "kate@gmail.com", email_verified: true };
    assert.is(await enter(kate), "kate@gmail.com");
    // With the Kelvin sign, which is k in lower case.
    assert.is(await enter({ ...kate, sub: "6", email: "\u212Aate@gmail.com" }), "CONFLICT");
    for (const flaw of [
      { forged: true },
      { nonce: "other" },
      { aud: "other" },
      { iss: "https://example.com" },
      { exp: 1 },
    ])
      assert.is(await enter({ ...ann, ...flaw }), "UNAUTHENTICATED", JSON.stringify(flaw));
    mock.down = true;
    assert.is(await enter(ann), "UNAVAILABLE");
  });
});

test("each of Microsoft's tenants is an issuer, and vouches for an address only by xms_edov", async () => {
  const ann = { tid: "one", sub: "1", email: "ann@example.com", xms_edov: true };
  await withPreset("microsoft", async (enter) => {
    assert.is(await enter(ann), "ann@example.com");
    assert.is(
      await enter({ tid: "two", sub: "1", email: "bob@example.com", xms_edov: "1" }),
      "bob@example.com",
    );
    assert.is(
      await enter({ tid: "three", sub: "1", email: "cat@example.com", email_verified: true }),
      "unverified",
    );
    assert.is(
      await enter({ ...ann, tid: "two", iss: "https://login.microsoftonline.com/one/v2.0" }),
      "UNAUTHENTICATED",
    );
  });
  for (const [tenant, own, other] of [
    ["one", "one", "two"],
    ["organizations", "one", CONSUMERS],
    ["consumers", CONSUMERS, "one"],
  ]) {
    await withPreset(`microsoft tenant=${tenant}`, async (enter) => {
      assert.is(await enter({ ...ann, tid: other }), "UNAUTHENTICATED", tenant);
      assert.is(await enter({ ...ann, tid: own }), "ann@example.com", tenant);
    });
  }
});

test("GitHub knows a user by their id, and vouches for their primary address if that is verified", async () => {
  const user = (id, email, verified) => ({
    user: { id, login: "same", name: null, email: "public@example.com" },
    emails: [
      { email: "second@example.com", primary: false, verified: true },
      { email, primary: true, verified },
    ],
  });
  await withPreset("github", async (enter) => {
    const ann = user(1, "ann@example.com", true);
    assert.is(await enter(ann), "ann@example.com");
    assert.is(await enter(user(2, "bob@example.com", false)), "unverified");
    assert.is(await enter({ ...ann, user: {} }), "UNAUTHENTICATED");
    assert.is(await enter(ann, (url) => url.replace("code=", "code=x")), "UNAUTHENTICATED");
  });
});

test("quotes around a setting's value are no part of it", () => {
  assert.equal(
    [...readLoginProviders(`github client-id="a" client-secret='b"c'`).values()],
    [{ name: "github", clientId: "a", clientSecret: 'b"c' }],
  );
});

test("settings that could not work are refused at the start, and no secret is shown", async () => {
  const keys = "client-id=a client-secret=hush";
  const refusals = [
    [{ loginProvider: `googel ${keys}` }, /needs an issuer.*Did you mean.*google/],
    [{ loginProvider: "github client-id=a hush" }, /a name and then each setting once/],
    [{ loginProvider: "github client-id=a client-secret=" }, /needs text for clientSecret/],
    [{ loginProvider: { name: "github", clientId: "a", clientSecret: undefined } }, /needs a client-secret/],
    [{ loginProvider: "github client-id=a client-secrt=hush" }, /no setting.*clientSecret/],
    [{ loginProvider: [`github ${keys}`, `github ${keys}`] }, /given twice/],
    [{ loginProvider: `google ${keys} issuer=https://example.com` }, /takes no issuer/],
    [{ loginProvider: `microsoft ${keys} tenant=../x` }, /for tenant/],
    [{ loginProvider: `work ${keys} issuer=http://example.com` }, /takes an https:/],
    [{ loginProvider: `github ${keys}`, loginOrigin: undefined }, /needs --login-origin/],
    [{ loginOrigin: "*" }, /an origin with no path/],
    [{ loginOrigin: "http://example.com" }, /takes an https:/],
    [{ loginOrigin: "https://myexample.com", passkeyDomain: "example.com" }, /--passkey-domain takes/],
    [{ schema: "type Note { id: ID! }" }, /needs a type with @accounts/],
  ];
  for (const [options, expected] of refusals) {
    const error = await openEngine({ schema: SCHEMA, loginOrigin: PAGE, ...options }).catch(
      (thrown) => thrown,
    );
    assert.is(error.code, "BAD_USER_INPUT", String(expected));
    assert.match(error.message, expected);
    assert.not.match(error.message, "hush");
  }
});

test.run();
