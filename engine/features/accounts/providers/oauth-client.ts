import * as openid from "openid-client";
import { EngineError } from "../../../base/engine-error.ts";
import { isSecureUrl, type LoginProvider } from "../../../base/login-providers.ts";
import { memoize } from "../../../base/memoize.ts";
import type { Runtime } from "../../../execute/context/runtime.ts";
import { fetchAllowed } from "../../outbound/fetch.ts";
import { presetOf, type Grant, type Profile } from "./presets.ts";

const DISCOVERY_KEPT_MS = 3_600_000;

/** What ties a provider's answer to the request that asked for it. */
export interface Checks {
  readonly redirectTo: string;
  readonly state: string;
  readonly nonce: string;
  readonly verifier: string;
}

const discovered = memoize<LoginProvider, { configuration?: Promise<openid.Configuration>; until: number }>(
  () => ({ until: 0 }),
);

/** The address to send the person to, and what to check their return against. */
export async function authorize(
  runtime: Runtime,
  provider: LoginProvider,
  redirectTo: string,
): Promise<{ url: string; checks: Checks }> {
  const configuration = await configurationOf(runtime, provider);
  const [state, nonce, verifier] = [
    openid.randomState(),
    openid.randomNonce(),
    openid.randomPKCECodeVerifier(),
  ];
  const url = openid.buildAuthorizationUrl(configuration, {
    redirect_uri: redirectTo,
    scope: presetOf(provider).scope,
    state,
    ...(hasIdTokens(provider) && { nonce }),
    code_challenge: await openid.calculatePKCECodeChallenge(verifier),
    code_challenge_method: "S256",
  });
  return { url: url.href, checks: { redirectTo, state, nonce, verifier } };
}

/** Exchanges the code in the provider's answer for the person's profile. The provider's tokens are not kept. */
export async function redeem(
  runtime: Runtime,
  provider: LoginProvider,
  { redirectTo, state, nonce, verifier }: Checks,
  answer: URLSearchParams,
): Promise<Profile> {
  const configuration = await configurationOf(runtime, provider);
  try {
    const tokens = await openid.authorizationCodeGrant(configuration, new URL(`${redirectTo}?${answer}`), {
      expectedState: state,
      pkceCodeVerifier: verifier,
      ...(hasIdTokens(provider) && { expectedNonce: nonce }),
    });
    const grant = grantOf(configuration, tokens.access_token, { ...tokens.claims() });
    return await presetOf(provider).profile(grant, provider);
  } catch (error) {
    if (error instanceof openid.AuthorizationResponseError && error.error === "access_denied")
      throw new EngineError("UNAUTHENTICATED", `The login at ${provider.name} was cancelled or denied.`);
    if (causesOf(error).some((cause) => cause instanceof EngineError))
      throw unavailable(runtime, provider, error);
    runtime.log(`A login with ${provider.name} failed: ${describe(error)}`);
    throw new EngineError("UNAUTHENTICATED", `${provider.name} did not confirm this login. Start again.`);
  }
}

function grantOf(configuration: openid.Configuration, token: string, claims: Grant["claims"]): Grant {
  return {
    claims,
    userInfo: async () =>
      configuration.serverMetadata().userinfo_endpoint
        ? openid.fetchUserInfo(configuration, token, String(claims.sub))
        : {},
    async get(url) {
      const response = await openid.fetchProtectedResource(configuration, token, new URL(url), "GET");
      if (!response.ok) throw new Error(`${url} answered ${response.status}`);
      return response.json() as unknown;
    },
  };
}

function hasIdTokens(provider: LoginProvider): boolean {
  return typeof presetOf(provider).server(provider) === "string";
}

/** A failure is not kept, so the next login tries again. */
function configurationOf(runtime: Runtime, provider: LoginProvider): Promise<openid.Configuration> {
  const kept = discovered(provider);
  if (Date.now() >= kept.until) {
    kept.until = Date.now() + DISCOVERY_KEPT_MS;
    kept.configuration = configure(runtime, provider).catch((error: unknown) => {
      kept.until = 0;
      throw unavailable(runtime, provider, error);
    });
  }
  return kept.configuration!;
}

async function configure(runtime: Runtime, provider: LoginProvider): Promise<openid.Configuration> {
  const server = presetOf(provider).server(provider);
  if (typeof server !== "string") {
    const configuration = new openid.Configuration(server, provider.clientId, {}, clientAuth(provider));
    configuration[openid.customFetch] = limitedFetch(runtime);
    return configuration;
  }
  const issuer = new URL(server);
  return openid.discovery(issuer, provider.clientId, {}, clientAuth(provider), {
    [openid.customFetch]: limitedFetch(runtime),
    // The first checks the ID token's signature, which the library would leave to TLS.
    execute: [
      openid.enableNonRepudiationChecks,
      ...(issuer.protocol === "http:" ? [openid.allowInsecureRequests] : []),
    ],
  });
}

function clientAuth({ clientSecret, clientAuth: wanted }: LoginProvider): openid.ClientAuth {
  if (!clientSecret) return openid.None();
  return (server, ...request) => {
    const offersPost = server.token_endpoint_auth_methods_supported?.includes("client_secret_post");
    const isPost = wanted ? wanted === "post" : offersPost;
    return (isPost ? openid.ClientSecretPost : openid.ClientSecretBasic)(clientSecret)(server, ...request);
  };
}

/** Keeps to the limits of `ctx.fetch` on time and size, and follows no redirect. */
function limitedFetch({ limits }: Runtime): openid.CustomFetch {
  return async (address, { method, headers, body }) => {
    const url = new URL(address);
    if (!isSecureUrl(url)) throw new Error(`${url.origin} is not served over HTTPS`);
    const { status, ...fetched } = await fetchAllowed(
      { limits, options: { allowFetch: url.origin } },
      { url, method, headers: new Headers(headers), body: body?.toString(), redirect: "manual" },
    );
    if (status >= 500) throw new EngineError("UNAVAILABLE", `${url.origin} answered ${status}.`);
    return new Response(fetched.body.text() || null, { status, headers: fetched.headers });
  };
}

function unavailable(runtime: Runtime, { name }: LoginProvider, error: unknown): EngineError {
  runtime.log(`The login provider ${name} cannot be used: ${describe(error)}`);
  return new EngineError("UNAVAILABLE", `${name} cannot be reached. Try again later.`);
}

function causesOf(error: unknown): Error[] {
  return error instanceof Error ? [error, ...causesOf(error.cause)] : [];
}

/** One line for the log. It is quoted, since the caller or the provider wrote a part of it. */
function describe(error: unknown): string {
  const last = causesOf(error).at(-1);
  // GitHub refuses a code with the status 200, so its reason is only in the body.
  const details = last?.cause as { body?: { error?: unknown } } | undefined;
  const reason = (last as { error?: unknown } | undefined)?.error ?? details?.body?.error;
  return JSON.stringify([last?.message, reason].filter(Boolean).join(": ").slice(0, 300));
}
