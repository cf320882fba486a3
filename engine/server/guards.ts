import type { EngineOptions } from "../base/options.ts";
import { HttpError, type HttpRequest } from "./exchange.ts";

const OWN_HOST = /^(localhost|[\w-]+\.localhost|\d+\.\d+\.\d+\.\d+|\[[\da-f:.]+\])$/;

/** Headers that clients send with an upload. A browser asks first before it sends any of them to another site. */
const PREFLIGHT_HEADERS = [
  "apollo-require-preflight",
  "x-apollo-operation-name",
  "graphql-require-preflight",
  "graphql-preflight",
  "x-graphql-yoga-csrf",
  "x-requested-with",
];

/** Nearly every request names the same host as the one before. */
let lastOwnHost: string | undefined;

/**
 * Keeps out pages on other sites. A name that the server was not given may have been rebound to it, while an
 * address cannot be. Gives the origin that the response must allow, if there is one.
 */
export function admit(request: Pick<HttpRequest, "header">, options: EngineOptions): string | undefined {
  const host = request.header("host");
  if (host && host !== lastOwnHost) checkHost(host, options);

  const origin = request.header("origin")?.toLowerCase();
  if (origin === undefined) return undefined;
  if (isOwnOrigin(origin, host)) return undefined;
  const listed = listedOrigins(options);
  if (listed.includes(origin) || listed.includes("*")) return origin;
  throw new HttpError(
    403,
    "FORBIDDEN",
    "Pages from that Origin may not call this server. Allow it with --cors.",
  );
}

export function isOwnOrigin(origin: string, host: string | undefined): boolean {
  return Boolean(host) && origin.replace(/^https?:\/\//, "") === host!.toLowerCase();
}

export function listedOrigins({ cors = [] }: EngineOptions): string[] {
  return [cors].flat().map((allowed) => allowed.replace(/\/$/, "").toLowerCase());
}

/** A form on any site can send a multipart body, but cannot add a header. */
export function requirePreflight(request: HttpRequest): void {
  if (PREFLIGHT_HEADERS.some((name) => request.header(name))) return;
  // A browser adds Basic credentials to a form by itself, but never a bearer token.
  if (/^Bearer /i.test(request.header("authorization") ?? "")) return;
  throw new HttpError(
    400,
    "BAD_USER_INPUT",
    "An upload needs a header that a form cannot send. Add Apollo-Require-Preflight: true.",
  );
}

function checkHost(host: string, { allowHost = [] }: EngineOptions): void {
  const withPort = host.toLowerCase();
  const name = withPort.replace(/:\d+$/, "");
  if (OWN_HOST.test(name)) {
    lastOwnHost = host;
  } else if (![allowHost].flat().some((allowed) => [name, withPort, "*"].includes(allowed.toLowerCase()))) {
    throw new HttpError(
      403,
      "FORBIDDEN",
      "This server does not answer to that Host. Allow it with --allow-host.",
    );
  }
}
