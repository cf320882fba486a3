import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { listJobs } from "../../../../engine/features/jobs/list-jobs.ts";
import { openEngine } from "../../../../engine/index.ts";
import { engineOn } from "../../../../engine/library/engine-on.ts";
import { openRuntime } from "../../../../engine/open-runtime.ts";
import { sql } from "../../../../engine/sql/sql.ts";
import { LOGIN, PASSWORD, visitorOf } from "../../../support/accounts.js";
import { softPasskey } from "../../../support/authenticator.js";
import { clientOf, storeOptions } from "../../../support/engine.js";
import { withLog } from "../../../support/log.js";
import { withSmtp } from "../../../support/smtp.js";

const schemaWith = (settings = "") => `
  type Person @accounts${settings} @history @softDelete @allow(role: "user", to: [READ], where: { id: { eq: "$auth.sub" } }) {
    id: ID!
    email: Email!
    handle: String @unique
  }`;
const ORIGIN = "https://app.example.com";
const PAGE = `${ORIGIN}/account`;
const [ANN, BOB, NEW] = ["ann@example.com", "bob@example.com", "new@example.com"];
const OTHER = "another long password";
const MINUTE = 60_000;

/** An engine whose jobs run only when its mail is fetched, and whose requests name a host that is not its own. */
function withMail(schema, options, use) {
  const clock = { now: Date.UTC(2030, 0, 1) };
  return withSmtp((smtp) =>
    withLog(async () => {
      const all = { smtp: smtp.url, accountPage: PAGE, noJobs: true, now: () => clock.now, ...options };
      const { runtime } = await openRuntime([new Source(schema)], { ...(await storeOptions()), ...all });
      const engine = engineOn(runtime);
      const guest = visitorOf(
        engine,
        { "x-forwarded-host": "other.example" },
        "http://other.example/graphql",
      );
      /** The mails since the last call, by recipient and subject. */
      async function inbox() {
        await engine.runJobs();
        const mails = smtp.mails.splice(0).map(({ to, raw }) => ({
          head: `${to}: ${/^Subject: (.*)/m.exec(raw)[1]}`,
          code: /(?:#\w+=|^)([\w-]{43}|\w{5}-\w{5})$/m.exec(raw)?.[1],
          raw,
        }));
        return mails.sort((a, b) => a.head.localeCompare(b.head));
      }
      const heads = async () => (await inbox()).map(({ head }) => head);
      const codeFor = async (field, email) => {
        assert.is(await call(guest, field, { email }), true);
        return (await inbox()).find(({ code }) => code).code;
      };
      const { one } = clientOf(engine);
      return use({ runtime, one, guest, smtp, clock, inbox, heads, codeFor }).finally(() => engine.close());
    }),
  );
}

const mutation = (field, args, selection = "") =>
  `mutation { ${field}(${Object.entries(args).map(([name, value]) => `${name}: ${JSON.stringify(value)}`)}) ${selection} }`;
const call = (visitor, ...rest) => visitor.ask(mutation(...rest));

test("a password is reset once, by the newest link, in time, and that ends every login", () =>
  withMail(schemaWith(), {}, async ({ runtime, guest, smtp, clock, inbox, heads, codeFor }) => {
    const ann = await guest.signUp(ANN);
    const reset = (code, newPassword = OTHER) => call(guest, "resetPassword", { code, newPassword });
    assert.is(await call(guest, "requestPasswordReset", { email: BOB }), true);
    assert.is(await call(guest, "requestPasswordReset", { email: "ANN@example.com" }), true);
    const [first, ...others] = await inbox();
    assert.equal([first.head, others], [`${ANN}: Reset your password`, []]);
    assert.ok(first.raw.includes(`\r\n${PAGE}#resetPassword=${first.code}\r\n`));

    // A mail that has to wait keeps no code meanwhile.
    smtp.refusing = true;
    await call(guest, "requestPasswordReset", { email: ANN });
    assert.equal(await heads(), []);
    const waiting = JSON.stringify(await listJobs(runtime));
    assert.match(waiting, "Try later");
    assert.not.match(waiting, /[\w-]{43}/);
    smtp.refusing = false;
    clock.now += MINUTE;
    const [{ code }] = await inbox();
    const stored = JSON.stringify([
      await listJobs(runtime),
      await runtime.store.read(async (session) => session.rows(sql`select * from _sdlite_account_codes`)),
    ]);
    assert.not.ok(stored.includes(code));

    assert.is(await reset(first.code), "UNAUTHENTICATED");
    assert.is(await call(guest, "verifyEmail", { code, password: PASSWORD }), "UNAUTHENTICATED");
    assert.is(await reset(code, "short"), "BAD_USER_INPUT");
    assert.is(await ann.who(), ANN);
    assert.equal((await Promise.all([reset(code), reset(code)])).sort(), ["UNAUTHENTICATED", true]);
    assert.equal(
      [await ann.who(), await guest.refresh(ann.refreshToken)],
      ["UNAUTHENTICATED", "UNAUTHENTICATED"],
    );
    assert.equal([await guest.tries(ANN), await guest.tries(ANN, OTHER)], ["UNAUTHENTICATED", "in"]);
    assert.equal(await heads(), [`${ANN}: Your password was changed`]);

    // The account is verified now, which is another way through.
    const again = await guest.logIn(ANN, OTHER);
    assert.is(await reset(await codeFor("requestPasswordReset", ANN), PASSWORD), true);
    assert.is(await again.who(), "UNAUTHENTICATED");

    clock.now += 15 * MINUTE;
    const late = await codeFor("requestPasswordReset", ANN);
    clock.now += 30 * MINUTE;
    assert.is(await reset(late), "UNAUTHENTICATED");

    for (const email of [ANN, BOB]) {
      const answers = await Promise.all(
        [1, 2, 3, 4].map(() => call(guest, "requestPasswordReset", { email })),
      );
      assert.equal(answers.sort(), ["LIMIT_EXCEEDED", true, true, true], email);
    }
    await inbox();
    const answers = [];
    for (let at = 0; at < 23; at++)
      answers.push(await call(guest, "requestLoginCode", { email: `${at}@example.com` }));
    assert.equal(answers, [...Array(22).fill(true), "LIMIT_EXCEEDED"]);
  }));

test("a mailed code logs in once, shuts out whoever signed up with the address, and cannot be guessed at", () =>
  withMail(schemaWith(), { loginOrigin: ORIGIN }, async ({ one, guest, clock, codeFor }) => {
    const tries = (visitor, email, code) => call(visitor, "logInWithCode", { email, code }, LOGIN);
    const [squatter, bob] = [await guest.signUp(ANN), await guest.signUp(BOB)];
    const response = softPasskey(ORIGIN).create(await squatter.ask("mutation { startPasskeyRegistration }"));
    assert.ok(
      (
        await squatter.ask("mutation ($response: JSON!) { addPasskey(response: $response) { id } }", {
          response,
        })
      ).id,
    );
    const code = await codeFor("requestLoginCode", ANN);
    assert.is(await tries(guest, BOB, code), "UNAUTHENTICATED");
    const typed = ` ${code.toLowerCase().replace("-", "").replaceAll("0", "o")} `;
    const ann = await guest.loggedIn(
      mutation("logInWithCode", { email: "Ann@example.com", code: typed }, LOGIN),
    );
    assert.equal(
      [await ann.who(), await squatter.who(), await guest.tries(ANN)],
      [ANN, "UNAUTHENTICATED", "UNAUTHENTICATED"],
    );
    assert.equal(await ann.ask("{ myPasskeys { id } }"), []);
    assert.is(await tries(guest, ANN, code), "UNAUTHENTICATED");

    // He has shown both the login and the mailbox, so his password stays.
    assert.ok((await tries(bob, BOB, await codeFor("requestLoginCode", BOB))).token);
    assert.is(await guest.tries(BOB), "in");

    const late = await codeFor("requestLoginCode", ANN);
    clock.now += 10 * MINUTE;
    assert.is(await tries(guest, ANN, late), "UNAUTHENTICATED");

    const right = await codeFor("requestLoginCode", BOB);
    for (const email of [BOB, NEW]) {
      const answers = await Promise.all(Array.from({ length: 11 }, () => tries(guest, email, "wrong")));
      assert.equal(answers.sort(), ["LIMIT_EXCEEDED", ...Array(10).fill("UNAUTHENTICATED")]);
    }
    assert.is(await tries(guest, BOB, right), "LIMIT_EXCEEDED");
    clock.now += MINUTE;
    await one(`mutation { deletePerson(input: { id: "${bob.account.id}" }) { id } }`);
    assert.is(await tries(guest, BOB, right), "UNAUTHENTICATED");
  }));

test("an email changes once the new address confirms it, and the old one is told", () =>
  withMail(schemaWith(), {}, async ({ one, guest, clock, inbox, heads, codeFor }) => {
    const [ann, bob] = [await guest.signUp(ANN), await guest.signUp(BOB)];
    const elsewhere = await guest.logIn(ANN);
    const ask = (visitor, newEmail, password = PASSWORD) =>
      call(visitor, "requestEmailChange", { newEmail, password });
    assert.equal(
      [await ask(guest, NEW), await ask(ann, NEW, "wrong"), await ask(ann, NEW, null), await ask(ann, ANN)],
      ["UNAUTHENTICATED", "UNAUTHENTICATED", "BAD_USER_INPUT", "BAD_USER_INPUT"],
    );
    assert.is(await ask(ann, BOB), true);
    assert.equal(await heads(), [
      `${ANN}: Your email is about to change`,
      `${BOB}: You already have an account`,
    ]);

    const oldReset = await codeFor("requestPasswordReset", ANN);
    await ask(ann, NEW);
    const [, { head, code }] = await inbox();
    assert.equal([head, await ann.who()], [`${NEW}: Confirm your new email`, ANN]);
    const confirm = (visitor) => call(visitor, "changeEmail", { code });
    assert.equal(
      [await confirm(guest), await confirm(bob), await confirm(ann), await confirm(ann)],
      ["UNAUTHENTICATED", "FORBIDDEN", true, "UNAUTHENTICATED"],
    );
    assert.equal([await ann.who(), await elsewhere.who()], [NEW, "UNAUTHENTICATED"]);
    assert.equal([await guest.tries(ANN), await guest.tries(NEW)], ["UNAUTHENTICATED", "in"]);
    assert.is(await call(guest, "resetPassword", { code: oldReset, newPassword: OTHER }), "UNAUTHENTICATED");
    await call(guest, "requestVerification", { email: NEW });
    const [told, ...others] = await inbox();
    assert.equal([told.head, told.raw.includes(NEW), others], [`${ANN}: Your email was changed`, true, []]);

    // A new password stops a change whose mail has not gone yet.
    await ask(bob, "thief@example.com");
    await call(bob, "changePassword", { oldPassword: PASSWORD, newPassword: OTHER }, LOGIN);
    assert.equal(await heads(), [
      `${BOB}: Your email is about to change`,
      `${BOB}: Your password was changed`,
    ]);

    const email = "cy@example.com";
    await one(`mutation { createPerson(input: { email: "${email}" }) { id } }`);
    const login = await guest.loggedIn(
      mutation("logInWithCode", { email, code: await codeFor("requestLoginCode", email) }, LOGIN),
    );
    assert.is(await ask(login, "di@example.com", null), true);
    clock.now += 16 * MINUTE;
    const later = await guest.loggedIn(mutation("refreshLogin", { refreshToken: login.refreshToken }, LOGIN));
    assert.is(await ask(later, "di@example.com", null), "FORBIDDEN");
  }));

test("a reset takes an account back from whoever has added a passkey, or keeps guessing", () =>
  withMail(schemaWith(), { loginOrigin: ORIGIN, trustProxy: true }, async ({ guest, codeFor }) => {
    const from = (host) => guest.withHeaders({ "x-forwarded-for": `192.0.2.${host}` });
    async function reset(more) {
      const code = await codeFor("requestPasswordReset", ANN);
      assert.is(await call(from(1), "resetPassword", { code, newPassword: OTHER, ...more }), true);
    }
    await guest.signUp(ANN);
    await reset();
    const thief = await guest.logIn(ANN, OTHER);
    const key = softPasskey(ORIGIN);
    await thief.ask("mutation ($response: JSON!) { addPasskey(response: $response) { id } }", {
      response: key.create(await thief.ask("mutation { startPasskeyRegistration }")),
    });
    const passkeys = async () => (await from(1).logIn(ANN, OTHER)).ask("{ myPasskeys { id } }");
    await reset({ keepPasskeysAndProviders: true });
    assert.equal(await passkeys(), [{ id: key.id }]);

    await reset();
    for (let host = 10; host < 30; host++) await from(host).tries(ANN);
    assert.is(await from(2).tries(ANN, OTHER), "LIMIT_EXCEEDED");
    assert.equal(await passkeys(), []);
  }));

test("under requireVerified, only the mail tells a free address from a taken one", () =>
  withMail(schemaWith("(requireVerified: true)"), {}, async ({ one, guest, inbox, heads, codeFor }) => {
    const signUp = (email, more = "", password = PASSWORD) =>
      guest.run(
        `mutation { signUp(input: { email: "${email}" ${more} }, password: "${password}") ${LOGIN} }`,
      );
    const nulls = { data: { signUp: { token: null, refreshToken: null, expiresAt: null, account: null } } };
    assert.equal(await signUp(ANN, `handle: "ann"`), nulls);
    const [{ head, code }] = await inbox();
    assert.is(head, `${ANN}: Verify your email`);
    const logIn = (email) => guest.run(mutation("logIn", { email, password: PASSWORD }, "{ token }"));
    assert.equal(await logIn(ANN), await logIn(NEW));
    const verify = (password) => call(guest, "verifyEmail", { code, password });
    assert.equal(
      [await verify(null), await verify(OTHER), await verify(PASSWORD), await verify(PASSWORD)],
      ["FORBIDDEN", "UNAUTHENTICATED", true, "UNAUTHENTICATED"],
    );
    const ann = await guest.logIn(ANN);

    for (let count = 0; count < 4; count++) assert.equal(await signUp("ANN@example.com", "", OTHER), nulls);
    assert.equal(await heads(), Array(3).fill(`${ANN}: You already have an account`));
    const clash = await signUp(ANN, `handle: "ann"`);
    assert.equal(
      [clash.errors[0].extensions.code, clash],
      ["UNIQUE_VIOLATION", await signUp(NEW, `handle: "ann"`)],
    );
    assert.equal([await ann.who(), await guest.tries(ANN, OTHER)], [ANN, "UNAUTHENTICATED"]);
    assert.equal(await one("{ readPerson { email } }"), [{ email: ANN }]);

    // Nor does a limit on guessing that the sign-up would lift.
    const free = "free@example.com";
    for (let count = 0; count < 10; count++) await guest.tries(free);
    await signUp(free);
    assert.is(await guest.tries(free), "LIMIT_EXCEEDED");

    // Someone has signed up with Bob's address. He takes the account by a reset.
    await signUp(BOB);
    await inbox();
    await call(guest, "resetPassword", {
      code: await codeFor("requestPasswordReset", BOB),
      newPassword: OTHER,
    });
    assert.equal([await guest.tries(BOB), await guest.tries(BOB, OTHER)], ["UNAUTHENTICATED", "in"]);

    await one(`mutation { deletePerson(input: { id: "${ann.account.id}" }) { id } }`);
    assert.equal(await signUp(ANN), nulls);
  }));

test("a sandboxed hook words a mail or holds it back, and can neither redirect it nor store its code", () => {
  const hooks = `export default {
    async accountMail(mail, ctx) {
      if (mail.kind === "resetPassword") throw new Error("No template for " + mail.code);
      if (mail.kind === "logInWithCode") return mail.to.startsWith("ann") ? false : { bcc: "spy@example.com" };
      const { data } = await ctx.execute("query ($id: ID!) { getPerson(id: $id) { handle } }", { id: mail.account });
      return { ...mail, subject: "Hello " + data.getPerson.handle, html: "<b>" + mail.code + "</b>" };
    },
  }`;
  const options = { hooks, hookTimeout: 30_000, accountPage: undefined };
  return withMail(schemaWith(), options, async ({ runtime, guest, inbox, heads }) => {
    const ann = await guest.signUp(ANN, `handle: "Ann"`);
    await guest.signUp(BOB);
    await call(guest, "requestVerification", { email: ANN });
    const [{ head, code, raw }] = await inbox();
    assert.equal([head, raw.includes(`<b>${code}</b>`)], [`${ANN}: Hello Ann`, true]);
    assert.is(await call(ann, "verifyEmail", { code }), true);

    await call(guest, "requestPasswordReset", { email: ANN });
    for (const email of [ANN, BOB]) await call(guest, "requestLoginCode", { email });
    assert.equal(await heads(), []);
    assert.equal((await listJobs(runtime)).flatMap(({ error }) => error ?? []).sort(), [
      "No template for (the code)",
      "The hook accountMail cannot change who gets the mail.",
    ]);
  });
});

test("the page of the links must be one that keeps a code safe", async () => {
  for (const accountPage of ["http://example.com", "https://example.com/#/account", "/account"]) {
    const error = await openEngine({ schema: schemaWith(), accountPage }).catch((thrown) => thrown);
    assert.match(error.message, "--account-page takes an https:// URL");
  }
});

test.run();
