import type { Awaitable } from "../base/awaitable.ts";
import type { ErrorCode } from "../base/engine-error.ts";
import { requestFailed } from "../execute/execute.ts";
import { sql } from "../sql/sql.ts";
import { HttpError, type HttpRequest, type HttpResponse } from "./exchange.ts";
import { fileRoute } from "./file-route.ts";
import { graphqlRoute } from "./graphql-route.ts";
import { admit } from "./guards.ts";
import { prometheusText } from "./metrics.ts";
import { recordOperation } from "./record-operation.ts";
import type { Site } from "./site.ts";

const JSON_TYPE = "application/json; charset=utf-8";
const PROBE = sql`select 1`;

const STATUSES: Partial<Record<ErrorCode, number>> = {
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  LIMIT_EXCEEDED: 413,
  HOOK_FAILED: 500,
  INTERNAL: 500,
  UNAVAILABLE: 503,
};

/** Answers one HTTP request. It knows no socket, and never throws. */
export function respond(site: Site, request: HttpRequest): Awaitable<HttpResponse> {
  let origin: string | undefined;
  try {
    origin = admit(request, site.runtime.options);
    const response = route(site, request);
    if (!(response instanceof Promise)) return allowing(origin, response);
    return response.then(
      (settled) => allowing(origin, settled),
      (error: unknown) => allowing(origin, failure(site, request, error)),
    );
  } catch (error) {
    return allowing(origin, failure(site, request, error));
  }
}

export function pathOf({ url }: Pick<HttpRequest, "url">): string {
  const end = url.indexOf("?");
  return end === -1 ? url : url.slice(0, end);
}

function route(site: Site, request: HttpRequest): Awaitable<HttpResponse> {
  if (request.method === "OPTIONS") return preflight(request);
  const path = pathOf(request);
  return path === "/graphql" ? graphqlRoute(site, request) : otherRoute(site, request, path);
}

async function otherRoute(site: Site, request: HttpRequest, path: string): Promise<HttpResponse> {
  const isFile = path.startsWith("/files/");
  if (isFile || path === "/health" || path === "/metrics") {
    if (request.method !== "GET" && request.method !== "HEAD")
      throw new HttpError(405, "BAD_USER_INPUT", "Use GET.", { allow: "GET, HEAD" });
    if (isFile) return fileRoute(site.runtime, request);
    return path === "/health" ? health(site) : metrics(site);
  }

  const page = path === "/" || path.startsWith("/studio/") ? await site.studio?.(request) : undefined;
  if (!page) throw new HttpError(404, "NOT_FOUND", "There is nothing here. The API is at /graphql.");
  return page;
}

async function health({ runtime }: Site): Promise<HttpResponse> {
  try {
    await runtime.store.value(PROBE);
  } catch {
    throw new HttpError(503, "UNAVAILABLE", "The database does not answer.");
  }
  const headers = { "content-type": JSON_TYPE, "cache-control": "no-store" };
  return { status: 200, headers, body: '{"status":"ok"}' };
}

async function metrics(site: Site): Promise<HttpResponse> {
  const headers = { "content-type": "text/plain; version=0.0.4; charset=utf-8", "cache-control": "no-store" };
  return { status: 200, headers, body: prometheusText(await site.samples()) };
}

function preflight(request: HttpRequest): HttpResponse {
  return {
    status: 204,
    headers: {
      "access-control-allow-methods": "GET, POST",
      "access-control-allow-headers": request.header("access-control-request-headers") ?? "",
      "access-control-max-age": "600",
    },
  };
}

function allowing(origin: string | undefined, response: HttpResponse): HttpResponse {
  if (!origin) return response;
  return {
    ...response,
    headers: { ...response.headers, "access-control-allow-origin": origin, vary: "Origin" },
  };
}

function failure(site: Site, request: HttpRequest, error: unknown): HttpResponse {
  if (error instanceof HttpError) return error.response;
  const outcome = requestFailed(site.runtime, error);
  if (pathOf(request) === "/graphql") recordOperation(site, undefined, null, performance.now(), outcome);

  const status = STATUSES[outcome.errors![0]!.extensions.code] ?? 400;
  // Clients read the errors of a response that is not a 2xx only if it has GraphQL's own media type.
  const modern = request.header("accept")?.toLowerCase().includes("application/graphql-response+json");
  const headers = {
    "content-type": modern ? "application/graphql-response+json; charset=utf-8" : JSON_TYPE,
    ...(status === 401 && { "www-authenticate": 'Bearer error="invalid_token"' }),
  };
  return { status, headers, body: outcome.body };
}
