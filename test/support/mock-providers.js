import { createHash, randomUUID } from "node:crypto";
import { exportJWK, generateKeyPair, SignJWT } from "jose";

const MICROSOFT = "https://login.microsoftonline.com";
const GITHUB = "https://github.com/login/oauth";
export const CONSUMERS = "9188040d-6c67-4c5b-b112-36a304b66dad";

/**
 * Stands in for Google, Microsoft and GitHub, for the length of one function. It takes the place of `fetch` and opens
 * no socket, so nothing can reach the real ones. Each client's secret is "secret".
 */
export async function withMockProviders(use) {
  const [keys, strangers] = await Promise.all([generateKeyPair("ES256"), generateKeyPair("ES256")]);
  const grants = new Map();

  const discovery = (issuer, base) => ({
    issuer,
    authorization_endpoint: `${base}/authorize`,
    token_endpoint: `${base}/token`,
    jwks_uri: `${base}/keys`,
    token_endpoint_auth_methods_supported: ["client_secret_post", "client_secret_basic"],
    id_token_signing_alg_values_supported: ["ES256"],
  });

  async function exchange(url, form) {
    const { asked, person, used } = grants.get(form.get("code")) ?? {};
    const challenge = createHash("sha256")
      .update(`${form.get("code_verifier")}`)
      .digest("base64url");
    const isGood =
      asked?.get("code_challenge") === challenge &&
      asked.get("redirect_uri") === form.get("redirect_uri") &&
      form.get("client_secret") === "secret" &&
      !used;
    const isGithub = url.startsWith(GITHUB);
    if (!isGood && isGithub) return Response.json({ error: "bad_verification_code" });
    if (!isGood) return Response.json({ error: "invalid_grant" }, { status: 400 });
    grants.get(form.get("code")).used = true;
    const tokens = { access_token: form.get("code"), token_type: "bearer" };
    if (isGithub) return Response.json(tokens);
    const { forged, ...claims } = person;
    const iss = claims.tid ? `${MICROSOFT}/${claims.tid}/v2.0` : "https://accounts.google.com";
    const now = Math.floor(Date.now() / 1000);
    const usual = { iss, aud: asked.get("client_id"), nonce: asked.get("nonce"), iat: now, exp: now + 600 };
    const signer = new SignJWT({ ...usual, ...claims }).setProtectedHeader({ alg: "ES256" });
    return Response.json({ ...tokens, id_token: await signer.sign((forged ? strangers : keys).privateKey) });
  }

  async function answer(address, { headers, body }) {
    const url = String(address);
    if (mock.down) return new Response("Down", { status: 503 });
    if (url === "https://accounts.google.com/.well-known/openid-configuration")
      return Response.json(discovery("https://accounts.google.com", "https://accounts.google.com"));
    const [, tenant] =
      /^https:\/\/login\.microsoftonline\.com\/([^/]+)\/v2\.0\/\.well-known\//.exec(url) ?? [];
    if (tenant) {
      const id =
        { common: "{tenantid}", organizations: "{tenantid}", consumers: CONSUMERS }[tenant] ?? tenant;
      return Response.json(discovery(`${MICROSOFT}/${id}/v2.0`, `${MICROSOFT}/${tenant}`));
    }
    if (url.endsWith("/keys")) return Response.json({ keys: [await exportJWK(keys.publicKey)] });
    if (/\/(access_)?token$/.test(url)) return exchange(url, new URLSearchParams(body));

    const { person } = grants.get(headers.get("authorization")?.replace("Bearer ", "")) ?? {};
    if (!person || !headers.has("user-agent")) return new Response("Refused", { status: 403 });
    if (url === "https://api.github.com/user") return Response.json(person.user);
    if (url.startsWith("https://api.github.com/user/emails")) return Response.json(person.emails);
    return new Response("Not found", { status: 404 });
  }

  const mock = {
    down: false,
    /** The address that a person comes back at. They are an ID token's claims, or GitHub's `{ user, emails }`. */
    visit(address, person) {
      const asked = new URL(address).searchParams;
      const code = randomUUID();
      grants.set(code, { asked, person });
      const answered = {
        code,
        state: asked.get("state"),
        ...(address.startsWith(GITHUB) && { iss: GITHUB }),
      };
      return `${asked.get("redirect_uri")}?${new URLSearchParams(answered)}`;
    },
  };
  const { fetch } = globalThis;
  globalThis.fetch = answer;
  try {
    return await use(mock);
  } finally {
    globalThis.fetch = fetch;
  }
}
