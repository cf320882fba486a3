import type { Awaitable } from "../base/awaitable.ts";
import { memoize } from "../base/memoize.ts";
import type { EngineOptions } from "../base/options.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { authenticate } from "../features/auth/authenticate.ts";
import { asHostClaims } from "../features/auth/host-claims.ts";
import type { Claims } from "../plan/caller.ts";
import { addressOf, callerIdOf } from "./caller-id.ts";
import type { HttpRequest } from "./exchange.ts";
import { RateLimit } from "./rate-limit.ts";
import type { RequestSource } from "../execute/context/account-service.ts";
import { authorizationOf, sourceOfRequest } from "./login-cookie.ts";

export interface Identity {
  readonly auth: Claims | null;
  readonly callerId: string;
  readonly source?: RequestSource;
}

const rateLimitOf = memoize(({ rateLimit }: EngineOptions) => new RateLimit(rateLimit!));

/** Says who sent a request, and counts it towards their rate. A bad token counts towards its address's. */
export function identify(
  runtime: Runtime,
  authorization: string | undefined,
  source: RequestSource,
): Awaitable<Identity> {
  let auth;
  try {
    auth = authenticate(runtime, authorization);
  } catch (error) {
    return refuse(runtime, source, error);
  }
  if (!(auth instanceof Promise)) return counted(runtime, auth, source);
  return auth.then(
    (claims) => counted(runtime, claims, source),
    (error: unknown) => refuse(runtime, source, error),
  );
}

export function identifyRequest(runtime: Runtime, request: HttpRequest): Awaitable<Identity> {
  const address = addressOf(request, runtime.options);
  const source = runtime.accounts ? sourceOfRequest(runtime, request, address) : { address };
  if (request.auth !== undefined) return counted(runtime, request.auth && asHostClaims(request.auth), source);
  return identify(runtime, authorizationOf(runtime, request), source);
}

/** Throws where the caller is past their rate. */
export function countRequest({ options }: Runtime, callerId: string): void {
  if (options.rateLimit) rateLimitOf(options).take(callerId);
}

function counted(runtime: Runtime, auth: Claims | null, source: RequestSource): Identity {
  const callerId = callerIdOf(auth, source.address);
  countRequest(runtime, callerId);
  return { auth, callerId, source };
}

function refuse(runtime: Runtime, source: RequestSource, error: unknown): never {
  counted(runtime, null, source);
  throw error;
}
