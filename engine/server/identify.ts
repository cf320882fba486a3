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

export interface Identity {
  readonly auth: Claims | null;
  readonly callerId: string;
}

const rateLimitOf = memoize(({ rateLimit }: EngineOptions) => new RateLimit(rateLimit!));

/** Says who sent a request, and counts it towards their rate. A bad token counts towards its address's. */
export function identify(
  runtime: Runtime,
  authorization: string | undefined,
  address: string,
): Awaitable<Identity> {
  let auth;
  try {
    auth = authenticate(runtime, authorization);
  } catch (error) {
    return refuse(runtime, address, error);
  }
  if (!(auth instanceof Promise)) return counted(runtime, auth, address);
  return auth.then(
    (claims) => counted(runtime, claims, address),
    (error: unknown) => refuse(runtime, address, error),
  );
}

export function identifyRequest(runtime: Runtime, request: HttpRequest): Awaitable<Identity> {
  const address = addressOf(request, runtime.options);
  if (request.auth !== undefined)
    return counted(runtime, request.auth && asHostClaims(request.auth), address);
  return identify(runtime, request.header("authorization"), address);
}

/** Throws where the caller is past their rate. */
export function countRequest({ options }: Runtime, callerId: string): void {
  if (options.rateLimit) rateLimitOf(options).take(callerId);
}

function counted(runtime: Runtime, auth: Claims | null, address: string): Identity {
  const callerId = callerIdOf(auth, address);
  countRequest(runtime, callerId);
  return { auth, callerId };
}

function refuse(runtime: Runtime, address: string, error: unknown): never {
  counted(runtime, null, address);
  throw error;
}
