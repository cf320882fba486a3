import { andThen, type Awaitable } from "../../base/awaitable.ts";
import { BoundedCache } from "../../base/bounded-cache.ts";
import { EngineError } from "../../base/engine-error.ts";
import { memoize } from "../../base/memoize.ts";
import { begin } from "../../execute/execute.ts";
import type { EngineOptions } from "../../base/options.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { Claims } from "../../plan/caller.ts";
import { actedClaims, actings } from "./acting.ts";
import { claimsOfToken } from "./token-claims.ts";

/** In characters of tokens. */
const CAPACITY = 2_000_000;
/** A token is verified again after this long, so that a key which its issuer has withdrawn stops working. */
const TRUSTED_MS = 60_000;

/** For the claims that the `authenticate` hook gave, those that it was given. */
const beforeHook = new WeakMap<Claims, Claims>();

/**
 * The claims of an `Authorization` header, with what the `authenticate` hook adds, or null where there is none.
 * A token that is bad or expired is `UNAUTHENTICATED`. The token's `exp` always stays in the claims.
 */
export function authenticate(runtime: Runtime, authorization: string | undefined): Awaitable<Claims | null> {
  if (!authorization) return null;
  const acted = actedClaims(runtime, authorization);
  if (acted) return acted;
  const login = runtime.accounts?.authenticate(runtime, authorization);
  const claims = login === undefined ? outsideClaims(runtime, authorization) : login;
  return runtime.hooks?.authenticate
    ? andThen(claims, (verified) => verified && throughHook(runtime, verified))
    : claims;
}

function outsideClaims({ options, model }: Runtime, authorization: string): Awaitable<Claims | null> {
  if (!options.jwtSecret && !options.jwks) {
    if (model.accounts && /^\s*Bearer\b/i.test(authorization))
      throw new EngineError("UNAUTHENTICATED", "The token is not one that this server has signed.");
    // An open server gives no caller more than another, and the header may be meant for a proxy in front of it.
    if (!model.guarded) return null;
    throw new EngineError(
      "UNAUTHENTICATED",
      "This server cannot verify tokens: it has no --jwt-secret or --jwks.",
    );
  }
  return verifierOf(options)(authorization);
}

/** What the login and the `authenticate` hook say now of the token for which `authenticate` gave these claims. */
export async function authenticateAgain(runtime: Runtime, claims: Claims): Promise<Claims> {
  const acting = actings.get(claims);
  if (acting) return acting.renew();
  const verified = beforeHook.get(claims) ?? claims;
  const current = await (runtime.accounts?.renew(runtime, verified) ?? verified);
  return runtime.hooks?.authenticate ? throughHook(runtime, current) : current;
}

/** Follows the login behind claims that `authenticate` gave. Undefined where there is none. */
export function watchLogin(runtime: Runtime, claims: Claims, changed: () => void): (() => void) | undefined {
  return (
    actings.get(claims)?.watch(changed) ??
    runtime.accounts?.watch(runtime, beforeHook.get(claims) ?? claims, changed)
  );
}

export async function throughHook(runtime: Runtime, verified: Claims): Promise<Claims> {
  const claims = await runtime.hooks!.authenticate!(verified, begin(runtime, verified).scope);
  beforeHook.set(claims, verified);
  return claims;
}

const verifierOf = memoize((options: EngineOptions) => {
  const verified = new BoundedCache<{ claims: Claims | null; until: number }>(CAPACITY);

  async function verify(authorization: string): Promise<Claims | null> {
    const token = /^\s*Bearer\s+(\S+)\s*$/i.exec(authorization)?.[1];
    if (!token)
      throw new EngineError("UNAUTHENTICATED", "Authorization must be `Bearer`, a space and a token.");
    const payload = await (await import("./verify-token.ts")).verifyToken(options, token);
    const claims = claimsOfToken(options, payload);
    const until = Math.min(Date.now() + TRUSTED_MS, (payload.exp ?? Infinity) * 1000);
    verified.set(authorization, { claims, until }, authorization.length);
    return claims;
  }

  return (authorization: string): Awaitable<Claims | null> => {
    const known = verified.get(authorization);
    return known && Date.now() < known.until ? known.claims : verify(authorization);
  };
});
