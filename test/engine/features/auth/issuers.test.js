import { once } from "node:events";
import { createServer } from "node:http";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import Provider from "oidc-provider";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { signToken } from "../../../../engine/features/auth/sign-token.ts";
import { withEngine } from "../../../support/engine.js";

const jwtSecret = "a secret of more than thirty-two characters";
const SCHEMA = `
  type Note
    @allow(role: "anyone", to: [READ], where: { id: { eq: "public" } })
    @allow(role: "user", to: [READ], where: { id: { eq: "members" } })
    @allow(role: "editor", to: [READ], where: { id: { eq: "drafts" } })
    @allow(role: "user", to: [READ], where: { id: { eq: "$auth.https://app.example/claims.team.name" } }) { id: ID! }`;
const rows = { Note: ["drafts", "members", "public", "red"].map((id) => ({ id })) };

/** Gives `use` a function from a token to the notes that it shows, or to its refusal. */
const withReader = (options, use) =>
  withEngine(SCHEMA, { rows, ...options }, ({ engine }) =>
    use(async (token) => {
      const headers = { authorization: `Bearer ${await token}`, "content-type": "application/json" };
      const body = JSON.stringify({ query: "{ readNote { id } }" });
      const { data, errors } = await (
        await engine.fetch("http://localhost/graphql", { method: "POST", headers, body })
      ).json();
      return errors ? errors[0].message : data.readNote.map(({ id }) => id).join();
    }),
  );

const signed = (claims) =>
  new SignJWT(claims).setProtectedHeader({ alg: "HS256" }).sign(Buffer.from(jwtSecret));
const ELSEWHERE = "The token is meant for another audience (--jwt-audience).";

/** An OpenID provider on loopback, whose clients get JWT access tokens for the resource that they name. */
async function withProvider(use) {
  const keys = [];
  let handle;
  const server = createServer((request, response) => handle(request, response));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const issuer = `http://127.0.0.1:${server.address().port}`;

  async function rotate() {
    const { privateKey } = await generateKeyPair("ES256", { extractable: true });
    keys.unshift({ ...(await exportJWK(privateKey)), kid: `key ${keys.length}` });
    const client = {
      client_id: "web",
      client_secret: "s",
      grant_types: ["client_credentials"],
      response_types: [],
    };
    handle = new Provider(issuer, {
      jwks: { keys },
      clients: [{ ...client, id_token_signed_response_alg: "ES256" }],
      ttl: { ClientCredentials: 600 },
      extraTokenClaims: () => ({
        realm_access: { roles: ["editor"] },
        "https://app.example/claims": { team: { name: "red" } },
      }),
      features: {
        devInteractions: { enabled: false },
        clientCredentials: { enabled: true },
        resourceIndicators: {
          getResourceServerInfo: () => ({
            scope: "",
            accessTokenFormat: "jwt",
            jwt: { sign: { alg: "ES256" } },
          }),
        },
      },
    }).callback();
  }

  async function tokenFor(resource) {
    const headers = { authorization: `Basic ${btoa("web:s")}` };
    const body = new URLSearchParams({ grant_type: "client_credentials", resource });
    return (await (await fetch(`${issuer}/token`, { method: "POST", headers, body })).json()).access_token;
  }

  try {
    await rotate();
    await use({ issuer, tokenFor, rotate });
  } finally {
    server.close().closeAllConnections();
  }
}

test("a real provider's tokens are taken for each audience, with their roles and claims, and across a change of keys", () =>
  withProvider(({ issuer, tokenFor, rotate }) => {
    const jwtAudience = ["urn:notes", "urn:phone", "web"];
    const options = {
      jwks: `${issuer}/jwks`,
      jwtIssuer: issuer,
      jwtAudience,
      jwtRolesClaim: "realm_access.roles",
    };
    return withReader(options, async (notes) => {
      assert.is(await notes(tokenFor("urn:notes")), "drafts,members,public,red");
      await rotate();
      assert.is(await notes(tokenFor("urn:phone")), "drafts,members,public,red");
      // Its client_id is listed, but it has an audience, and that is another.
      assert.is(await notes(tokenFor("urn:billing")), ELSEWHERE);
    });
  }));

test("a token without aud names its application in client_id or azp", () =>
  withReader({ jwtSecret, jwtAudience: "web" }, async (notes) => {
    for (const naming of [{ client_id: "web" }, { azp: "web" }, { aud: ["other", "web"] }])
      assert.is(await notes(signed({ sub: "ada", ...naming })), "members,public");
    for (const naming of [{}, { client_id: "other" }, { azp: ["web"] }, { aud: [], azp: "web" }])
      assert.is(await notes(signed({ sub: "ada", ...naming })), ELSEWHERE);
  }));

test("an issuer's clock may be a little ahead, but a token is never taken after its end", () =>
  withReader({ jwtSecret }, async (notes) => {
    const now = Date.now() / 1000;
    assert.is(await notes(signed({ sub: "ada", iat: now + 20, nbf: now + 20 })), "members,public");
    assert.is(await notes(signed({ sub: "ada", nbf: now + 600 })), "The token is not valid yet.");
    assert.is(await notes(signed({ sub: "ada", exp: now - 1 })), "The token has expired.");
  }));

test("a public key that names nobody is anonymous, and the authenticate hook is not asked about it", () =>
  withReader({ jwtSecret, hooks: { authenticate: () => ({ roles: ["editor"] }) } }, async (notes) => {
    assert.is(await notes(signed({ iss: "supabase", role: "anon" })), "public");
    assert.is(await notes(signed({ sub: "ada", role: "anon" })), "drafts,members,public");
  }));

for (const [jwtRolesClaim, claims] of [
  ["cognito:groups", { "cognito:groups": ["editor"] }],
  ["https://app.example/claims.roles", { "https://app.example/claims": { roles: ["editor"] } }],
  ["role", { role: "editor" }],
  ["scope", { scope: "openid editor" }],
  ["grants", { grants: { editor: { 1: "acme" }, admin: false } }],
]) {
  test(`roles are read from ${jwtRolesClaim}, and from nowhere else`, () =>
    withReader({ jwtSecret, jwtRolesClaim }, async (notes) => {
      assert.is(await notes(signed({ sub: "ada", ...claims })), "drafts,members,public");
      assert.is(await notes(signed({ sub: "ada", roles: ["admin"] })), "members,public");
      assert.is(
        await notes(signToken({ jwtSecret, jwtRolesClaim }, { roles: ["editor"] })),
        "drafts,members,public",
      );
    }));
}

test.run();
