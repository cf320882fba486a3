import { test } from "uvu";
import * as assert from "uvu/assert";
import { signToken } from "../../../../engine/features/auth/sign-token.ts";
import { PASSWORD, visitorOf } from "../../../support/accounts.js";
import { withEngine } from "../../../support/engine.js";

const OWN = `where: { id: { eq: "$auth.sub" } }`;
const SCHEMA = `
  type Person @accounts @allow(role: "user", to: [READ, UPDATE], ${OWN}) {
    id: ID!
    email: Email!
    name: String
    phone: String @allow(role: "user", to: [ALL], ${OWN})
    credit: Int @allow(role: "clerk", to: [ALL])
    roles: [String!]!
    team: Team
  }
  type Team { id: ID! }`;
const [MINUTE, DAY] = [60_000, 86_400_000];

test("an account signs up, logs in, refreshes and logs out", async () => {
  let now = Date.UTC(2030, 0, 1);
  const hooks = { Person: { beforeCreate: (input) => ({ name: "New", ...input, roles: ["member"] }) } };
  await withEngine(SCHEMA, { now: () => now, hooks }, async ({ engine }) => {
    const guest = visitorOf(engine);
    const ann = await guest.signUp("Ann@example.com", `phone: "555"`);
    assert.is(ann.expiresAt, "2030-01-01T00:15:00.000Z");
    assert.equal(await ann.ask("{ me { id name phone roles } }"), {
      id: ann.account.id,
      name: "New",
      phone: "555",
      roles: ["member"],
    });
    assert.is(await guest.who(), null);

    const signUp = (input, password = PASSWORD) =>
      guest.ask(`mutation { signUp(input: { ${input} }, password: "${password}") { token } }`);
    const bob = `email: "bob@example.com"`;
    assert.is(await signUp(`email: "ANN@example.com"`), "UNIQUE_VIOLATION");
    for (const field of [`id: "x"`, `roles: ["admin"]`, `team: { connect: "t" }`, `_sdlite_account: "x"`])
      assert.is(await signUp(`${bob} ${field}`), "GRAPHQL_VALIDATION_FAILED", field);
    assert.is(await signUp(`${bob} credit: 5`), "FORBIDDEN");
    for (const weak of [
      "short",
      "long".repeat(64) + "!",
      "Bob@example.com",
      "Password123",
      "ｉｌｏｖｅｙｏｕ",
      "xyzxyzxyz",
    ])
      assert.is(await signUp(bob, weak), "BAD_USER_INPUT");

    for (const twin of ["bob@gıthub.com", "boſs@example.com", "\u212Aim@example.com"])
      assert.is(await signUp(`email: "${twin}"`), "BAD_USER_INPUT");
    await guest.signUp("zoë@bücher.example");

    const refusal = (email) =>
      guest.run(`mutation { logIn(email: "${email}", password: "wrong") { token } }`);
    assert.equal(await refusal("ann@example.com"), await refusal("bob@example.com"));
    assert.is(await guest.tries("bob@example.com"), "UNAUTHENTICATED");

    // A token runs out, and its refresh token gives the next. Using that again ends this login alone.
    const phone = await guest.logIn("ann@EXAMPLE.com");
    now += 15 * MINUTE;
    assert.is(await ann.who(), "UNAUTHENTICATED");
    const refresh = ({ refreshToken }) =>
      guest.loggedIn(`mutation { refreshLogin(refreshToken: "${refreshToken}") { token refreshToken } }`);
    const [next, nextPhone] = [await refresh(ann), await refresh(phone)];
    assert.is(await next.who(), "Ann@example.com");
    assert.is(await guest.refresh(ann.refreshToken), "UNAUTHENTICATED");
    assert.is(await next.who(), "UNAUTHENTICATED");
    assert.is(await guest.refresh(next.refreshToken), "UNAUTHENTICATED");
    assert.is(await guest.refresh(nextPhone.token), "UNAUTHENTICATED");
    assert.is(await nextPhone.who(), "Ann@example.com");

    const [one, two] = [await guest.logIn("ann@example.com"), await guest.logIn("ann@example.com")];
    assert.is(await guest.ask("mutation { logOut }"), false);
    assert.is(await one.ask("mutation { logOut }"), true);
    assert.equal(
      [await one.who(), await guest.refresh(one.refreshToken), await two.who()],
      ["UNAUTHENTICATED", "UNAUTHENTICATED", "Ann@example.com"],
    );
    assert.is(await two.ask("mutation { logOut(everywhere: true) }"), true);
    assert.equal([await two.who(), await nextPhone.who()], ["UNAUTHENTICATED", "UNAUTHENTICATED"]);

    // A login ends after 30 idle days, and after 90 in any case.
    const idle = await guest.logIn("ann@example.com");
    let busy = await guest.logIn("ann@example.com");
    for (let month = 0; month < 3; month++) {
      now += 29 * DAY;
      busy = await refresh(busy);
      if (month === 1) assert.is(await guest.refresh(idle.refreshToken), "UNAUTHENTICATED");
    }
    now += 3 * DAY;
    assert.is(await guest.refresh(busy.refreshToken), "UNAUTHENTICATED");

    const [kept, lost] = [await guest.logIn("ann@example.com"), await guest.logIn("ann@example.com")];
    const change = (who, old) =>
      who.ask(`mutation { changePassword(oldPassword: "${old}", newPassword: "another secret") { token } }`);
    assert.equal(
      [await change(guest, PASSWORD), await change(kept, "wrong")],
      ["UNAUTHENTICATED", "UNAUTHENTICATED"],
    );
    const changed = guest.withHeaders({ authorization: `Bearer ${(await change(kept, PASSWORD)).token}` });
    assert.equal(
      [await changed.who(), await kept.who(), await guest.refresh(kept.refreshToken), await lost.who()],
      ["Ann@example.com", "UNAUTHENTICATED", "UNAUTHENTICATED", "UNAUTHENTICATED"],
    );
    assert.equal(
      [await guest.tries("ann@example.com"), await guest.tries("ann@example.com", "another secret")],
      ["UNAUTHENTICATED", "in"],
    );

    const [header, , signature] = kept.token.split(".");
    const forged = `${header}.${lost.token.split(".")[1]}.${signature}`;
    for (const token of [forged, "nonsense", kept.refreshToken])
      assert.is(await guest.withHeaders({ authorization: `Bearer ${token}` }).who(), "UNAUTHENTICATED");
  });
});

test("outside tokens and a hand-written login work beside accounts, and keep their names", async () => {
  const schema = `
    type Person @accounts(requireVerified: true) @allow(role: "user", to: [READ]) { id: Int!  email: Email! }
    type Login { token: String }
    type Query { me: String @allow(role: "user") }
    type Mutation { logIn: Login @allow(role: "anyone") }`;
  const hooks = {
    Query: { me: (_, ctx) => `I am ${ctx.auth.sub}` },
    Mutation: { logIn: async (_, ctx) => ({ token: await ctx.signToken({ sub: "1" }) }) },
  };
  const options = { hooks, jwtSecret: "s".repeat(32) };
  await withEngine(schema, options, async ({ engine }) => {
    const guest = visitorOf(engine);
    assert.equal(
      await guest.ask(
        `mutation { signUp(input: { email: "a@example.com" }, password: "${PASSWORD}") { __typename token account { id } } }`,
      ),
      { __typename: "Login_", token: null, account: null },
    );
    const logIn = (password) =>
      guest.ask(`mutation { logIn_(email: "a@example.com", password: "${password}") { token } }`);
    assert.equal([await logIn(PASSWORD), await logIn("wrong")], ["UNAUTHENTICATED", "UNAUTHENTICATED"]);

    const own = await guest.loggedIn("mutation { logIn { token } }");
    assert.equal((await own.run("{ me  me_ { id } }")).data, { me: "I am 1", me_: { id: 1 } });
    const outside = guest.withHeaders({
      authorization: `Bearer ${await signToken(options, { sub: "x", sid: "y" })}`,
    });
    assert.equal((await outside.run("{ me  me_ { id } }")).data, { me: "I am x", me_: null });
    assert.is(await outside.ask("mutation { logOut(everywhere: true) }"), false);
  });
});

test("guesses are limited by account and by address, and a stranger cannot shut the owner out", async () => {
  let now = Date.UTC(2030, 0, 1);
  await withEngine(SCHEMA, { now: () => now, trustProxy: true }, async ({ engine }) => {
    const from = (host) => visitorOf(engine, { "x-forwarded-for": `192.0.2.${host}` });
    async function tally(count, attempt) {
      const counts = {};
      for (const answer of await Promise.all(Array.from({ length: count }, (_, at) => attempt(at))))
        counts[answer] = (counts[answer] ?? 0) + 1;
      return counts;
    }
    await from(1).signUp("ann@example.com");
    assert.equal(await tally(12, () => from(1).tries("ann@example.com")), { in: 12 });

    for (const email of ["ann", "nobody"]) {
      const spelt = (at) => `${at % 2 ? email : email.toUpperCase()}@example.com`;
      const fromOne = await tally(13, (at) => from(2).tries(spelt(at), "wrong"));
      assert.equal(fromOne, { UNAUTHENTICATED: 10, LIMIT_EXCEEDED: 3 });
    }
    assert.is(await from(2).tries("ann@example.com"), "LIMIT_EXCEEDED");
    assert.is(await from(3).tries("ann@example.com"), "in");

    const fromMany = await tally(13, (at) => from(10 + at).tries("ann@example.com", "wrong"));
    assert.equal(fromMany, { UNAUTHENTICATED: 10, LIMIT_EXCEEDED: 3 });
    assert.equal(
      [await from(1).tries("ann@example.com"), await from(4).tries("ann@example.com")],
      ["in", "LIMIT_EXCEEDED"],
    );

    // Five addresses go on guessing for an hour, and still leave room for the owner at a new one.
    for (let round = 0; round < 20; round++) {
      now += 3 * MINUTE;
      await tally(10, (at) => from(30 + (at % 5)).tries("ann@example.com", "wrong"));
    }
    assert.equal(
      [
        await from(30).tries("ann@example.com"),
        await from(4).tries("ann@example.com", "typo"),
        await from(4).tries("ann@example.com"),
      ],
      ["LIMIT_EXCEEDED", "UNAUTHENTICATED", "in"],
    );

    const sprayed = await tally(62, (at) => from(5).tries(`user${at}@example.com`));
    assert.equal(sprayed, { UNAUTHENTICATED: 60, LIMIT_EXCEEDED: 2 });
  });
});

test.run();
