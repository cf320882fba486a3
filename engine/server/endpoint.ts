import { andThen, type Awaitable } from "../base/awaitable.ts";
import type { ErrorCode } from "../base/engine-error.ts";
import { requestFailed } from "../execute/execute.ts";
import {
  acceptOf,
  acceptsGraphql,
  GRAPHQL_TYPE,
  HttpError,
  JSON_TYPE,
  pathOf,
  type HttpRequest,
  type HttpResponse,
} from "./exchange.ts";
import { admit, listedOrigins } from "./guards.ts";
import { TooManyRequests } from "./rate-limit.ts";
import { recordOperation } from "./record-operation.ts";
import { hookRoutesAt } from "./routes/hooks.ts";
import { route } from "./routes/route.ts";
import type { Site } from "./site.ts";
import { withCookie } from "./login-cookie.ts";

const STATUSES: Partial<Record<ErrorCode, number>> = {
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  LIMIT_EXCEEDED: 413,
  HOOK_FAILED: 500,
  INTERNAL: 500,
  UNAVAILABLE: 503,
};

/** Answers one HTTP request. It knows no socket, and never throws. */
export function respond(site: Site, request: HttpRequest): Awaitable<HttpResponse> {
  const { runtime } = site;
  const response = answer(site, request);
  return runtime.accounts ? andThen(response, (settled) => withCookie(runtime, request, settled)) : response;
}

function answer(site: Site, request: HttpRequest): Awaitable<HttpResponse> {
  let origin: string | undefined;
  try {
    origin = admit(request, site.runtime.options);
    const response = request.method === "OPTIONS" ? preflight(site, request) : route(site, request);
    if (!(response instanceof Promise)) return allowing(site, origin, response);
    return response.then(
      (settled) => allowing(site, origin, settled),
      (error: unknown) => allowing(site, origin, failure(site, request, error)),
    );
  } catch (error) {
    return allowing(site, origin, failure(site, request, error));
  }
}

function preflight({ runtime }: Site, request: HttpRequest): HttpResponse {
  const methods = new Set([
    "GET",
    "POST",
    ...hookRoutesAt(runtime, pathOf(request)).map(({ method }) => method),
  ]);
  return {
    status: 204,
    headers: {
      "access-control-allow-methods": [...methods].join(", "),
      "access-control-allow-headers": request.header("access-control-request-headers") ?? "",
      "access-control-max-age": "600",
    },
  };
}

function allowing({ runtime }: Site, origin: string | undefined, response: HttpResponse): HttpResponse {
  // What is kept from a request with no Origin, as an image's is, must not answer a later one that has an Origin.
  const isKept = response.headers.etag !== undefined && listedOrigins(runtime.options).length > 0;
  if (!origin && !isKept) return response;
  const { vary } = response.headers;
  return {
    ...response,
    headers: {
      ...response.headers,
      ...(origin && { "access-control-allow-origin": origin }),
      vary: vary ? `${vary}, Origin` : "Origin",
    },
  };
}

function failure(site: Site, request: HttpRequest, error: unknown): HttpResponse {
  if (error instanceof HttpError) return error.response;
  const outcome = requestFailed(site.runtime, error);
  if (pathOf(request) === "/graphql") recordOperation(site, undefined, null, performance.now(), outcome);

  const tooMany = error instanceof TooManyRequests;
  const status = tooMany ? 429 : (STATUSES[outcome.errors![0]!.extensions.code] ?? 400);
  // Clients read the errors of a response that is not a 2xx only if it has GraphQL's own media type.
  const headers = {
    "content-type": acceptsGraphql(acceptOf(request)) ? GRAPHQL_TYPE : JSON_TYPE,
    ...(status === 401 && { "www-authenticate": 'Bearer error="invalid_token"' }),
    ...(tooMany && { "retry-after": `${error.retryAfter}`, "access-control-expose-headers": "Retry-After" }),
  };
  return { status, headers, body: outcome.body };
}
