import { test } from "uvu";
import * as assert from "uvu/assert";
import { LOGIN, visitorOf } from "../../../support/accounts.js";
import { softPasskey } from "../../../support/authenticator.js";
import { withEngine } from "../../../support/engine.js";

const SCHEMA = "type Person @accounts @softDelete { id: ID!  email: Email! }";
const PAGE = "https://app.example.com";

const creation = (visitor, origin) =>
  visitor.ask("mutation ($origin: String) { startPasskeyRegistration(origin: $origin) }", { origin });
const request = (visitor, origin) =>
  visitor.ask("mutation ($origin: String) { startPasskeyLogin(origin: $origin) }", { origin });
const add = (visitor, response, name) =>
  visitor.ask(
    "mutation ($response: JSON!, $name: String) { addPasskey(response: $response, name: $name) { id name usedAt } }",
    { response, name },
  );
const remove = (visitor, { id }) => visitor.ask("mutation ($id: ID!) { removePasskey(id: $id) }", { id });

/** The account's email, or the code of the refusal. */
async function enter(visitor, response) {
  const login = await visitor.ask(
    `mutation ($response: JSON!) { logInWithPasskey(response: $response) ${LOGIN} }`,
    { response },
  );
  return login.account?.email ?? login;
}

test("a passkey is added by a recent login, logs in once for each challenge, and goes with its account", async () => {
  let now = Date.parse("2030-01-01T00:00:00Z");
  await withEngine(SCHEMA, { loginOrigin: PAGE, now: () => now }, async (host) => {
    const visitor = visitorOf(host.engine);
    const [ann, bob] = [await visitor.signUp("ann@example.com"), await visitor.signUp("bob@example.com")];
    const key = softPasskey(PAGE);
    const tries = async (changes) => enter(visitor, key.get(await request(visitor), changes));
    const flaws = [{ origin: "https://evil.example" }, { domain: "example.com" }, { verified: false }];

    assert.is(await creation(visitor), "UNAUTHENTICATED");
    const options = await creation(ann);
    for (const flaw of flaws) assert.is(await add(ann, key.create(options, flaw)), "BAD_USER_INPUT");
    assert.is(await add(ann, key.create(options), "a\0b"), "BAD_USER_INPUT");
    assert.is(await add(bob, key.create(options)), "UNAUTHENTICATED");
    assert.is(await tries(), "UNAUTHENTICATED");
    assert.equal(await add(ann, key.create(options), " Phone "), { id: key.id, name: "Phone", usedAt: null });
    assert.is(await add(ann, softPasskey(PAGE).create(options)), "UNAUTHENTICATED");
    assert.equal(
      (await creation(ann)).excludeCredentials.map(({ id }) => id),
      [key.id],
    );
    assert.is(await add(bob, key.create({ ...(await creation(bob)), user: options.user })), "CONFLICT");

    const answer = key.get(await request(visitor));
    const racing = await Promise.all([1, 2, 3].map(() => enter(visitor, answer)));
    assert.equal(racing.sort(), ["UNAUTHENTICATED", "UNAUTHENTICATED", "ann@example.com"]);
    const wrongParts = [
      { signature: answer.response.signature },
      { userHandle: "AAAA" },
      { authenticatorData: 1 },
    ];
    for (const flaw of [...flaws, ...wrongParts.map((response) => ({ response }))])
      assert.is(await tries(flaw), "UNAUTHENTICATED", JSON.stringify(flaw));
    assert.is(
      await enter(visitor, key.get({ ...(await creation(ann)), rpId: options.rp.id })),
      "UNAUTHENTICATED",
    );
    for (const junk of [1, [], {}, { ...answer, id: "\0" }, { ...answer, response: { clientDataJSON: "!" } }])
      assert.is(await enter(visitor, junk), "BAD_USER_INPUT");
    assert.is(await tries({ counter: 5 }), "ann@example.com");
    assert.is(await tries({ counter: 5 }), "UNAUTHENTICATED");

    const time = "2030-01-01T00:00:00.000Z";
    assert.equal((await ann.run("{ me { email } myPasskeys { name createdAt usedAt } }")).data, {
      me: { email: "ann@example.com" },
      myPasskeys: [{ name: "Phone", createdAt: time, usedAt: time }],
    });
    assert.equal(await bob.ask("{ myPasskeys { id } }"), []);
    assert.is(await visitor.ask("{ myPasskeys { id } }"), null);
    assert.is(await remove(bob, key), false);

    const second = softPasskey(PAGE);
    await add(bob, second.create(await creation(bob)));
    assert.is(await remove(bob, second), true);
    assert.is(await enter(visitor, second.get(await request(visitor))), "UNAUTHENTICATED");

    const late = key.get(await request(visitor), { counter: 6 });
    now += 16 * 60_000;
    assert.is(await enter(visitor, late), "UNAUTHENTICATED");
    const { token } = await visitor.refresh(ann.refreshToken);
    const stale = visitor.withHeaders({ authorization: `Bearer ${token}` });
    assert.equal([await creation(stale), await remove(stale, key)], ["FORBIDDEN", "FORBIDDEN"]);

    const input = `input: { id: "${ann.account.id}" }`;
    await host.data(`mutation { deletePerson(${input}) { id } }`);
    assert.is(await tries({ counter: 7 }), "UNAUTHENTICATED");
    await host.data(`mutation { restorePerson(${input}) { id } }`);
    assert.is(await tries({ counter: 8 }), "ann@example.com");
    await host.data(`mutation { deletePerson(${input}, force: true) { id } }`);
    // Its id is free again, so its row has gone.
    const again = await visitor.logIn("bob@example.com");
    assert.is((await add(again, key.create(await creation(again)))).id, key.id);
  });
});

test("a passkey belongs to its page's host, or to the domain that several share", async () => {
  const origins = [PAGE, "https://shop.example.com", "http://localhost:5173", "http://127.0.0.1:5173"];
  await withEngine(SCHEMA, { loginOrigin: origins, passkeyDomain: "example.com" }, async ({ engine }) => {
    const visitor = visitorOf(engine);
    const domains = [];
    for (const origin of [...origins, "https://evil.example.com", undefined]) {
      const options = await request(visitor, origin);
      domains.push(options.rpId ?? options);
    }
    assert.equal(domains, [
      "example.com",
      "example.com",
      "localhost",
      "BAD_USER_INPUT",
      "FORBIDDEN",
      "BAD_USER_INPUT",
    ]);

    const [ann, key] = [await visitor.signUp("ann@example.com"), softPasskey(PAGE)];
    await add(ann, key.create(await creation(ann, PAGE)));
    const atShop = key.get(await request(visitor, origins[1]), { origin: origins[1] });
    assert.is(await enter(visitor, atShop), "ann@example.com");
  });
});

test.run();
