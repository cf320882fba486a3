import { once } from "node:events";
import { createServer } from "node:http";
import { exportJWK, generateKeyPair } from "jose";
import Provider from "oidc-provider";

export const CLIENT = { clientId: "app", clientSecret: "a-secret_with.marks~" };

/**
 * A real OpenID Connect issuer on a free port, for the length of one function. It requires PKCE. `people` holds
 * each subject's claims, and whoever `issuer.next` names is logged in without being asked.
 */
export async function withIssuer({ redirects, people }, use) {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `http://127.0.0.1:${server.address().port}`;
  const { privateKey } = await generateKeyPair("ES256", { extractable: true });
  const provider = new Provider(url, {
    clients: [
      {
        client_id: CLIENT.clientId,
        client_secret: CLIENT.clientSecret,
        redirect_uris: redirects,
        id_token_signed_response_alg: "ES256",
      },
    ],
    jwks: { keys: [await exportJWK(privateKey)] },
    cookies: { keys: ["for tests"] },
    claims: { email: ["email", "email_verified"], profile: ["name"] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: {
      AccessToken: 600,
      AuthorizationCode: 600,
      Grant: 600,
      IdToken: 600,
      Interaction: 600,
      Session: 600,
    },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...people[sub] }) }),
  });

  async function interact(request, response) {
    const accountId = issuer.next;
    if (!accountId) return provider.interactionFinished(request, response, { error: "access_denied" });
    const grant = new provider.Grant({ accountId, clientId: CLIENT.clientId });
    grant.addOIDCScope("openid email profile");
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    return provider.interactionFinished(request, response, result);
  }
  const answer = provider.callback();
  server.on("request", (request, response) =>
    (request.url.startsWith("/interaction/") ? interact : answer)(request, response),
  );

  const issuer = {
    url,
    next: undefined,
    /** Follows the issuer's redirects as a new browser would, and gives the address that they end at. */
    async visit(address, subject) {
      issuer.next = subject;
      const cookies = [];
      while (address.startsWith(`${url}/`)) {
        const response = await fetch(address, {
          redirect: "manual",
          headers: { cookie: cookies.join("; ") },
        });
        cookies.unshift(...response.headers.getSetCookie().map((cookie) => cookie.split(";")[0]));
        const [location, text] = [response.headers.get("location"), await response.text()];
        if (!location) throw new Error(`The issuer answered ${response.status}: ${text}`);
        address = new URL(location, url).href;
      }
      return address;
    },
  };
  try {
    return await use(issuer);
  } finally {
    server.closeAllConnections();
    server.close();
  }
}
