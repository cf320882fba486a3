import { once } from "node:events";
import { createServer } from "node:http";
import { mock } from "node:test";
import { Source } from "graphql";
import { decodeJwt, exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { authenticate } from "../../../../engine/features/auth/authenticate.ts";
import { closeRuntime, openRuntime } from "../../../../engine/open-runtime.ts";
import { inFolder } from "../../../support/cli.js";

const SCHEMA = `type Member @allow(role: "user", to: [READ]) { id: ID!  rank: String }`;
const jwtSecret = "a secret of more than thirty-two characters";

const sign = (claims, key = jwtSecret, header = { alg: "HS256" }) =>
  new SignJWT(claims).setProtectedHeader(header).sign(typeof key === "string" ? Buffer.from(key) : key);

/** Gives `use` a function from a header to its claims, or to its refusal as text. */
async function withCallers(options, use, schema = SCHEMA) {
  const { runtime } = await openRuntime([new Source(schema)], options);
  try {
    await use(async (header) => {
      try {
        return await authenticate(runtime, header);
      } catch ({ code, message }) {
        return `${code}: ${message}`;
      }
    });
  } finally {
    await closeRuntime(runtime);
  }
}

test("a good token gives its claims, no token is anonymous, and anything else is refused", () =>
  withCallers({ jwtSecret, jwtAudience: "app", jwtIssuer: "us" }, async (caller) => {
    const claims = { sub: "ada", aud: "app", iss: "us" };
    assert.equal(await caller(`bearer ${await sign(claims)}`), claims);
    assert.is(await caller(undefined), null);

    const causes = [
      [await sign(claims, "another"), "has a signature that does not match"],
      [await sign({ ...claims, exp: 1 }), "has expired"],
      [await sign({ ...claims, nbf: 2 ** 40 }), "is not valid yet"],
      [await sign({ ...claims, aud: "other" }), "is meant for another audience (--jwt-audience)"],
      [await sign({ sub: "ada", aud: "app" }), "comes from another issuer (--jwt-issuer)"],
      [new UnsecuredJWT(claims).encode(), "is signed by an algorithm that this server has no key for"],
      ["undefined", "is not a well-formed JWT"],
    ];
    for (const [token, cause] of causes)
      assert.is(await caller(`Bearer ${token}`), `UNAUTHENTICATED: The token ${cause}.`);
    for (const header of ["Bearer", "Basic YTpi"])
      assert.match(await caller(header), /^UNAUTHENTICATED: Authorization must be/);
  }));

test("a token that has been verified still expires", () =>
  withCallers({ jwtSecret }, async (caller) => {
    mock.timers.enable({ apis: ["Date"], now: 1_000_000 });
    try {
      const header = `Bearer ${await sign({ exp: 1005 })}`;
      assert.equal(await caller(header), { exp: 1005 });
      mock.timers.tick(5000);
      assert.is(await caller(header), "UNAUTHENTICATED: The token has expired.");
    } finally {
      mock.timers.reset();
    }
  }));

test("without a secret, a server with rules refuses tokens, and an open one ignores them", async () => {
  await withCallers({}, async (caller) =>
    assert.match(await caller("Bearer x"), /^UNAUTHENTICATED.*--jwt-secret/),
  );
  await withCallers(
    {},
    async (caller) => assert.is(await caller("Basic YTpi"), null),
    "type Member { id: ID! }",
  );
});

test("an issuer's published keys verify its tokens, and are fetched once", async () => {
  const [ours, theirs] = await Promise.all([generateKeyPair("ES256"), generateKeyPair("ES256")]);
  const published = JSON.stringify({ keys: [{ ...(await exportJWK(ours.publicKey)), kid: "one" }] });
  let fetches = 0;
  const issuer = createServer(({ url }, response) => {
    fetches++;
    response.writeHead(url === "/keys" ? 200 : 500, { connection: "close" }).end(published);
  });
  await once(issuer.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${issuer.address().port}`;
  const bearer = async (sub, { privateKey }, kid = "one") =>
    `Bearer ${await sign({ sub, aud: "app" }, privateKey, { alg: "ES256", kid })}`;

  try {
    await withCallers({ jwks: `${origin}/keys`, jwtAudience: "app" }, async (caller) => {
      for (const sub of ["ada", "bo"])
        assert.equal(await caller(await bearer(sub, ours)), { sub, aud: "app" });
      assert.is(fetches, 1);
      assert.match(await caller(await bearer("ada", theirs)), /^UNAUTHENTICATED.*signature/);
      assert.match(
        await caller(await bearer("ada", ours, "two")),
        /^UNAUTHENTICATED.*none of the issuer's keys/,
      );
      assert.match(
        await caller(`Bearer ${await sign({ aud: "app" }, published)}`),
        /^UNAUTHENTICATED.*algorithm/,
      );
    });
    await withCallers({ jwks: `${origin}/broken`, jwtAudience: "app" }, async (caller) =>
      assert.match(await caller(await bearer("ada", ours)), /^UNAVAILABLE/),
    );
    const refusal = (options) => withCallers(options, assert.unreachable).catch(({ message }) => message);
    assert.match(await refusal({ jwks: `${origin}/keys` }), "--jwks needs --jwt-audience");
    assert.match(await refusal({ jwks: "keys.json", jwtAudience: "app" }), "--jwks takes the URL");
  } finally {
    issuer.close();
  }
});

test("the authenticate hook adds claims on every request, and cannot prolong a token", async () => {
  const makeHooks = () => ({
    async authenticate(claims, ctx) {
      await ctx.execute("mutation { createMember(input: {}) { id } }", {}, { auth: { roles: ["admin"] } });
      const { data } = await ctx.execute("{ aggregateMember { count } }");
      claims.roles.push(`member ${data.aggregateMember.count}`);
      return { roles: claims.roles, exp: 2 ** 41 };
    },
  });
  const header = `Bearer ${await sign({ sub: "ada", roles: ["own"], exp: 2 ** 40 })}`;
  for (const hooks of [makeHooks(), `export default (${makeHooks})()`]) {
    await withCallers({ jwtSecret, hooks, hookTimeout: 60_000 }, async (caller) => {
      for (const count of [1, 2])
        assert.equal(await caller(header), { sub: "ada", roles: ["own", `member ${count}`], exp: 2 ** 40 });
    });
  }
});

test("the token command signs what the server accepts", () =>
  inFolder(async ({ run }) => {
    const flags = [
      "--sub",
      "ada",
      "--role",
      "a",
      "--role",
      "b",
      "--claims",
      '{"team":7}',
      "--expires-in",
      "2h",
    ];
    const token = run(["token", ...flags], { env: { ENGINE_JWT_SECRET: jwtSecret } }).stdout.trim();
    const { iat } = decodeJwt(token);
    await withCallers({ jwtSecret }, async (caller) =>
      assert.equal(await caller(`Bearer ${token}`), {
        iat,
        exp: iat + 7200,
        team: 7,
        sub: "ada",
        roles: ["a", "b"],
      }),
    );
    const { status, stderr } = run(["token", "--sub", "ada"], { env: {} });
    assert.equal([status, stderr.split(".")[0]], [2, "--jwt-secret is missing"]);
  }));

test.run();
