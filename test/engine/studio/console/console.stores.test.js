import { test } from "uvu";
import * as assert from "uvu/assert";
import { actingToken } from "../../../../engine/base/acting-token.ts";
import { PASSWORD } from "../../../support/accounts.js";
import { withServer } from "../../../support/listen.js";
import { withSocketClient } from "../../../support/live.js";
import { withSmtp } from "../../../support/smtp.js";
import { callerOf, hooks, ORDER, POST, rows, schema, SECRET, sign } from "./club.js";

const CALLS = ["rules", "account", "end-logins", "jobs", "mail", "retry", "backups", "back-up", "operations"];
const NOTES = "{ readNote { id title by { handle phone } } }";
const LINK = "https://club.example/reset?code=a1b2c3d4e5";

function inClub(options, use) {
  return withServer(schema, { hooks, rows, jwtSecret: SECRET, noJobs: true, ...options }, async (club) => {
    const as = (token, headers) => callerOf(club.url, token, headers);
    async function signUp(handle) {
      const { token } = await as().ask(
        `mutation { signUp(input: { handle: "${handle}", email: "${handle}@example.com" }, password: "${PASSWORD}") { token } }`,
      );
      return as(token);
    }
    const setRoles = (handle, roles) =>
      club.data(
        `mutation { updateMember(input: { handle: "${handle}", roles: ${JSON.stringify(roles)} }) { handle } }`,
      );
    await use({ ...club, as, signUp, setRoles, admin: as(await sign({ sub: "root", roles: ["admin"] })) });
  });
}

test("only an admin may use the console or act as another, who then sees what that caller sees", () =>
  inClub({}, async ({ as, signUp, setRoles, admin, url, engine }) => {
    const [ann, bob] = [await signUp("ann"), await signUp("bob")];
    const acting = (target, own = admin) => as(actingToken(target, own.token ?? ""));
    for (const caller of [as(), ann, as(await sign({ roles: ["editor"] })), acting({ account: "ann" })])
      for (const name of CALLS) assert.is(await caller.call(name), "FORBIDDEN", name);
    assert.is(await as("a.b.c").call("jobs"), "UNAUTHENTICATED");
    assert.is(await admin.call("constructor"), "NOT_FOUND");

    // The hook gives Ann her team, and her email is no claim before it is verified.
    const titles = async (caller) => (await caller.ask(NOTES)).map(({ title }) => title);
    assert.equal(await titles(ann), ["Shared", "For the reds"]);
    assert.equal(await acting({ account: "ann" }).ask(NOTES), await ann.ask(NOTES));
    assert.equal(await acting({ account: "bob" }).ask("{ me { email } }"), { email: "bob@example.com" });
    assert.equal(await acting({ claims: null }).ask("{ readNote { title } }"), [{ title: "Shared" }]);
    assert.equal(await titles(acting({ claims: { sub: "x", email: "ann@example.com" } })), [
      "Shared",
      "To Ann",
    ]);
    assert.is((await acting({ account: "cy" }).ask("{ aggregateNote { count } }")).count, 4);

    for (const [caller, code] of [
      [acting({ account: "cy" }, ann), "FORBIDDEN"],
      [acting({ claims: { roles: ["admin"] } }, ann), "FORBIDDEN"],
      [acting({ claims: { roles: ["admin"] } }, as()), "FORBIDDEN"],
      [acting({ account: "ann" }, acting({ claims: { roles: ["admin"] } })), "UNAUTHENTICATED"],
      [acting({ account: "nobody" }), "UNAUTHENTICATED"],
      [acting({ claims: "ann" }), "UNAUTHENTICATED"],
      [as("act~!~"), "UNAUTHENTICATED"],
    ])
      assert.is(await caller.ask(NOTES), code, caller.token);

    // Acting opens no login, even with the id of one.
    const { logins, ...facts } = await admin.call("account", { key: "ann" });
    assert.equal(facts, { verified: false, hasPassword: true });
    assert.equal(logins.map(Object.keys), [["id", "kind", "method", "created", "refreshed", "expires"]]);
    assert.is(await acting({ claims: { sub: "ann", sid: logins[0].id } }).ask("mutation { logOut }"), false);

    // An admin whose login is a cookie leaves their own token out.
    await setRoles("bob", ["admin"]);
    const logIn = `mutation { logIn(email: "bob@example.com", password: "${PASSWORD}", cookie: true) { token } }`;
    const headers = { "content-type": "application/json" };
    const response = await engine.fetch(url, {
      method: "POST",
      headers,
      body: JSON.stringify({ query: logIn }),
    });
    const cookie = response.headers.get("set-cookie").split(";")[0];
    const byCookie = (more) =>
      as(actingToken({ account: "ann" }, ""), { cookie, ...more }).ask("{ me { handle } }");
    assert.equal(await byCookie(), { handle: "ann" });
    assert.is(await byCookie({ "sec-fetch-site": "same-site" }), "FORBIDDEN");

    // It ends with the admin's role, also in a subscription.
    const asAnn = acting({ account: "ann" }, bob);
    await withSocketClient(
      url,
      { connectionParams: { authorization: `Bearer ${asAnn.token}` } },
      async (client) => {
        const results = client.iterate({ query: "subscription { readNote { id } }" });
        assert.equal((await results.next()).value, { data: { readNote: [{ id: 1 }, { id: 2 }] } });
        await setRoles("bob", []);
        const last = await results.next().then(
          ({ value }) => value.errors,
          (errors) => errors,
        );
        assert.is(last[0].message, "Only an admin may act as someone else.");
      },
    );
    assert.is(await asAnn.ask(NOTES), "FORBIDDEN");

    assert.is(await admin.call("end-logins", { key: "ann", login: "another" }), 0);
    assert.is(await admin.call("end-logins", { key: "ann", login: logins[0].id }), 1);
    assert.is(await ann.ask(NOTES), "UNAUTHENTICATED");
    assert.is(await admin.call("end-logins", { key: "bob" }), 2);
    assert.is(await admin.call("account", { key: "nobody" }), "NOT_FOUND");
    for (const name of ["rules", "account", "end-logins", "retry", "back-up", "operations"])
      assert.is(await admin.call(name), "BAD_USER_INPUT", name);
  }));

test("operations are listed without their values, and jobs and mail without their secrets", () =>
  withSmtp((smtp) =>
    inClub({ smtp: smtp.url }, async ({ as, admin, engine, data }) => {
      await as().ask('mutation In { logIn(email: "cy@example.com", password: "hunter2") { token } }');
      await as().ask('mutation { logIn(password: "hun"ter2 hunter2") }');
      await as().ask("mutation ($p: String!) { logIn(password: $p, pin: hunter2) { token } }", {
        p: "hunter2",
      });
      await as(actingToken({ account: "cy" }, admin.token)).ask(
        '{ readNote(input: { title: { eq: "hunter2" } }) { id } }',
      );
      const listed = async (list) =>
        (await admin.call("operations", { list })).map(({ time, ms, ...rest }) => {
          assert.ok(ms > 0 && time <= Date.now());
          return rest;
        });
      const anonymous = { sub: null, actor: null };
      assert.equal(await listed("failed"), [
        {
          kind: "mutation",
          name: null,
          fields: ["logIn"],
          errors: Array(2).fill({ code: "GRAPHQL_VALIDATION_FAILED", at: "" }),
          outline: "mutation ($p: String!) {\n  logIn(password: $p, pin: …) {\n    token\n  }\n}",
          ...anonymous,
        },
        {
          kind: "invalid",
          name: null,
          fields: [],
          errors: [{ code: "GRAPHQL_PARSE_FAILED", at: "" }],
          ...anonymous,
        },
        {
          kind: "mutation",
          name: "In",
          fields: ["logIn"],
          errors: [{ code: "UNAUTHENTICATED", at: "logIn" }],
          outline: "mutation In {\n  logIn(email: …, password: …) {\n    token\n  }\n}",
          ...anonymous,
        },
      ]);
      const recent = await listed("recent");
      assert.equal(
        [recent.length, recent[0].fields, recent[0].sub, recent[0].actor],
        [4, ["readNote"], "cy", "root"],
      );
      assert.not.match(JSON.stringify([recent, await listed("slow")]), "hunter2");

      const args = {
        noteId: 9,
        password: "hunter2",
        link: LINK,
        pin: 482913,
        reset: { id: "r1r1r1" },
        urgent: true,
      };
      const id = await admin.ask(ORDER, { job: "publish", args });
      assert.equal(await engine.runJobs(), { succeeded: 0, failed: 1 });
      const jobs = async (filter) => (await admin.call("jobs", filter)).items;
      const [{ args: shown, error, attempts }] = await jobs({ name: "publish", state: "waiting" });
      const HIDDEN = "(hidden)";
      assert.equal(shown, {
        noteId: 9,
        password: HIDDEN,
        link: HIDDEN,
        pin: HIDDEN,
        reset: { id: HIDDEN },
        urgent: true,
      });
      assert.match(error, "<b>No note</b> for (hidden) at (hidden)");
      assert.is(attempts, 1);

      await data('mutation { createNote(input: { id: 9, title: "Late" }) { id } }');
      assert.is(await admin.call("retry", { id }), true);
      assert.equal(await engine.runJobs(), { succeeded: 1, failed: 0 });
      assert.is(await admin.call("retry", { id }), "NOT_FOUND");
      assert.is(await admin.call("jobs", { state: "lost" }), "BAD_USER_INPUT");

      const mail = {
        to: "cy@example.com",
        subject: "482913 is your code",
        text: LINK,
        headers: { "x-link": LINK },
      };
      await admin.ask(POST, { mail });
      await as().ask('mutation { requestPasswordReset(email: "cy@example.com") }');
      const mails = async () =>
        (await admin.call("mail")).items.map(({ to, subject, state, text }) => [to, subject, state, text]);
      const resetIs = (state) => [
        ["cy@example.com", "resetPassword", state, undefined],
        ["cy@example.com", "(hidden) is your code", "done", undefined],
      ];
      assert.equal(await mails(), resetIs("waiting"));
      const all = async () => JSON.stringify([await admin.call("mail"), await admin.call("jobs")]);
      assert.not.match(await all(), /482913|a1b2c3/);
      await engine.runJobs();
      assert.equal(await mails(), resetIs("done"));
      assert.is(smtp.mails.length, 2);
      assert.not.match(await all(), /482913|a1b2c3/);

      for (let count = 0; count < 50; count++)
        await admin.ask(ORDER, { job: "publish", args: { noteId: 1 } });
      const first = await admin.call("jobs", { name: "publish" });
      const second = await admin.call("jobs", { name: "publish", before: first.items.at(-1).id });
      assert.equal(
        [first.items.length, first.hasOlder, second.items.map((job) => job.id), second.hasOlder],
        [50, true, [id], false],
      );
    }),
  ));

test.run();
