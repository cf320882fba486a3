import { Source, graphql } from "graphql";
import { decodeJwt, decodeProtectedHeader, SignJWT } from "jose";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PASSWORD_COST } from "../../../../engine/features/accounts/passwords.ts";
import { loginWarnings } from "../../../../engine/features/auth/login-options.ts";
import { engineOn } from "../../../../engine/library/engine-on.ts";
import { openRuntime } from "../../../../engine/open-runtime.ts";
import { sql } from "../../../../engine/sql/sql.ts";
import { PASSWORD, visitorOf } from "../../../support/accounts.js";
import { withLog } from "../../../support/log.js";

const SCHEMA = `type Person @accounts @allow(role: "user", to: [READ]) { id: Int!  email: Email! }`;
const ANN = "ann@example.com";

function withAnn(options, use) {
  return withLog(async (lines) => {
    const { runtime } = await openRuntime([new Source(SCHEMA)], { trustProxy: true, ...options });
    const engine = engineOn(runtime);
    const guest = visitorOf(engine, { "x-forwarded-for": "192.0.2.1" });
    const stored = (statement) => runtime.store.value(statement);
    try {
      await use({ engine, guest, stored, lines, ann: await guest.signUp(ANN) });
    } finally {
      await engine.close();
    }
  });
}

test("whoever reads the database, and so its signing key, can make no token", () =>
  withAnn({}, async ({ guest, ann, stored }) => {
    const key = await stored(sql`select value from _sdlite_account_state where name = 'key'`);
    async function whoWith(proof) {
      const token = await new SignJWT({ ...decodeJwt(ann.token), proof })
        .setProtectedHeader(decodeProtectedHeader(ann.token))
        .sign(new TextEncoder().encode(key));
      return guest.withHeaders({ authorization: `Bearer ${token}` }).who();
    }
    const id = await stored(sql`select id from _sdlite_account_logins`);
    const secret = await stored(sql`select secret from _sdlite_account_logins`);
    const { proof } = decodeJwt(ann.token);
    assert.equal(await Promise.all([undefined, id, secret, proof].map(whoWith)), [
      ...Array(3).fill("UNAUTHENTICATED"),
      ANN,
    ]);
    // Nor is a token enough to end its login by a refresh.
    assert.equal([await guest.refresh(`${proof}.x`), await ann.who()], ["UNAUTHENTICATED", ANN]);
  }));

test("a login raises the cost of an older hash, and fails none that runs beside it", () =>
  withAnn({}, async ({ guest, stored }) => {
    const cost = async () =>
      (await stored(sql`select password from _sdlite_account_credentials`)).split("$")[1];
    const { N } = PASSWORD_COST;
    try {
      PASSWORD_COST.N = 2 * N;
      assert.equal([await guest.tries(ANN, "wrong"), await cost()], ["UNAUTHENTICATED", `${N}`]);
      assert.equal(await Promise.all([1, 2, 3].map(() => guest.tries(ANN))), ["in", "in", "in"]);
    } finally {
      PASSWORD_COST.N = N;
    }
    assert.equal([await guest.tries(ANN), await cost()], ["in", `${2 * N}`]);
  }));

test("the log says who tried what from where, and holds no secret", () =>
  withAnn({ log: true }, async ({ engine, guest, ann, lines }) => {
    await guest.tries(ANN, "wrong");
    await guest.tries("nobody@example.com");
    await guest.refresh(ann.refreshToken);
    await guest.refresh(ann.refreshToken);
    const logged = lines
      .map((line) => ({ ...JSON.parse(line), time: 0 }))
      .filter(({ kind }) => kind === "account");
    const line = { time: 0, kind: "account", address: "192.0.2.1", email: "a***@example.com", sub: "1" };
    const errors = ["UNAUTHENTICATED"];
    assert.equal(logged, [
      { ...line, name: "signUp", errors: [] },
      { ...line, name: "logIn", errors },
      { ...line, name: "logIn", errors, email: "n***@example.com", sub: null },
      { ...line, name: "refreshLogin", errors: [], email: null },
      { ...line, name: "refreshLogin", errors, email: null, alert: "refresh token reused" },
    ]);

    await engine.as({ sub: "1", act: { sub: "root" } }).execute("{ me { id } }");
    assert.equal(JSON.parse(lines.at(-1)).act, { sub: "root" });
  }));

test("another server verifies a login's token, and has guesses counted by its callers' addresses", () =>
  withAnn({}, async ({ engine, ann }) => {
    async function ask(source, contextValue) {
      const { data, errors } = await graphql({ schema: engine.schema, source, contextValue });
      return errors?.[0].extensions.code ?? JSON.parse(JSON.stringify(data));
    }
    const auth = await engine.authenticate(`Bearer ${ann.token}`);
    assert.equal(await ask("{ me { email } }", { auth }), { me: { email: ANN } });
    assert.is(await engine.authenticate(null), null);
    await ask("mutation { logOut }", { auth });
    const refusal = await engine.authenticate(`Bearer ${ann.token}`).catch((error) => error);
    assert.is(refusal.extensions.code, "UNAUTHENTICATED");

    const logIn = (password, address) =>
      ask(`mutation { logIn(email: "${ANN}", password: "${password}") { account { id } } }`, { address });
    for (let host = 0; host < 10; host++) await logIn("wrong", `2001:db8::${host}`);
    assert.equal(
      [await logIn(PASSWORD, "2001:db8::ff"), await logIn(PASSWORD, "192.0.2.2")],
      ["LIMIT_EXCEEDED", { logIn: { account: { id: 1 } } }],
    );
  }));

test("no cache may keep tokens, nor what a route has told the holder of a cookie", () =>
  withAnn(
    { hooks: { routes: { "GET /mine.csv": () => ({ body: "mine" }) } } },
    async ({ engine, guest, ann }) => {
      const mine = (headers) => engine.fetch("http://localhost/mine.csv", { headers });
      const responses = [
        await guest.send(`mutation { refreshLogin(refreshToken: "${ann.refreshToken}") { token } }`),
        await mine({ cookie: "__Host-sdlite-login=any" }),
        await mine({}),
      ];
      assert.equal(
        responses.map(({ status, headers }) => [status, headers.get("cache-control")]),
        [
          [200, "no-store"],
          [200, "no-store"],
          [200, null],
        ],
      );
    },
  ));

test("a server warns of options that would let someone take over accounts", () => {
  const flagsIn = (model, options, isPublic) =>
    loginWarnings(model, options, isPublic).map((warning) => /--[\w-]+/.exec(warning)[0]);
  const model = { accounts: {} };
  assert.equal(flagsIn(model, { jwtSecret: "s".repeat(31) }, true), ["--jwt-secret", "--smtp"]);
  assert.equal(flagsIn(model, { jwtSecret: "s".repeat(32), smtp: "smtp://localhost" }, true), []);
  const chosenKey = { accounts: { signUp: true, type: { key: {} }, key: { name: "handle" } } };
  assert.equal(flagsIn(chosenKey, { jwks: "https://id.example/keys" }, false), ["--jwks"]);
  assert.equal([flagsIn(model, {}, false), flagsIn({}, { jwtSecret: "s" }, true)], [[], []]);
});

test.run();
