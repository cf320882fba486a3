import type { EngineOptions } from "../base/options.ts";
import { COOKIE_SCHEME, type RequestSource } from "../execute/context/account-service.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { awaitsCookie } from "../features/auth/acting.ts";
import { pathOf, type HttpRequest, type HttpResponse } from "./exchange.ts";
import { isOwnOrigin, listedOrigins } from "./guards.ts";

type Headed = Pick<HttpRequest, "header" | "url">;

/** A browser takes a cookie of this name only over HTTPS, and lets no other host set it. */
const SECURE_NAME = "__Host-sdlite-login";
/** For plain HTTP, on the machine itself. */
const LOCAL_NAME = "sdlite-login";
const LOOPBACK = /^(localhost|[\w-]+\.localhost|127\.\d+\.\d+\.\d+|\[::1\])(:\d+)?$/i;

const cookiesToSet = new WeakMap<HttpRequest, string>();

/** The `Authorization` header, or else the login's cookie in the form of one. */
export function authorizationOf({ accounts, options }: Runtime, request: Headed): string | undefined {
  const authorization = request.header("authorization");
  if (!accounts || (authorization && !awaitsCookie(authorization))) return authorization;
  const cookie = cookieIn(request);
  return cookie && isFromTrustedPage(request, options)
    ? (authorization ?? "") + COOKIE_SCHEME + cookie
    : authorization || undefined;
}

export function sourceOfRequest({ options }: Runtime, request: HttpRequest, address: string): RequestSource {
  function setCookie(value: string, seconds: number): void {
    // Logging out by a token, as the studio does, leaves the login that another page keeps in the cookie.
    if (!value && (!cookieIn(request) || request.header("authorization"))) return;
    const named = isPlainAndLocal(request) ? `${LOCAL_NAME}=${value}` : `${SECURE_NAME}=${value}; Secure`;
    cookiesToSet.set(request, `${named}; Path=/; Max-Age=${seconds}; HttpOnly; SameSite=Strict`);
  }
  return {
    address,
    get setCookie() {
      return isFromTrustedPage(request, options) && !request.dropsCookies?.() ? setCookie : undefined;
    },
  };
}

/** Adds the cookie that the request's operations have set, keeps logins out of caches, and lets a listed origin use cookies. */
export function withCookie({ options }: Runtime, request: HttpRequest, response: HttpResponse): HttpResponse {
  const cookie = cookiesToSet.get(request);
  const origin = request.header("origin")?.toLowerCase();
  const isListed = origin !== undefined && listedOrigins(options).includes(origin);
  // A POST's answer may hold tokens. And a shared cache passes over a request with `Authorization`, but not one with a cookie.
  const isPersonal = request.method === "POST" || cookieIn(request) !== undefined;
  if (!cookie && !isListed && !isPersonal) return response;
  const headers = {
    ...(isPersonal && { "cache-control": "no-store" }),
    ...response.headers,
    ...(cookie && { "set-cookie": cookie, "cache-control": "no-store" }),
    ...(isListed && { "access-control-allow-credentials": "true" }),
  };
  return { ...response, headers };
}

function cookieIn(request: Headed): string | undefined {
  const pairs = request.header("cookie")?.split(";");
  const named = (name: string): string | undefined =>
    pairs
      ?.find((pair) => pair.trim().startsWith(`${name}=`))
      ?.split("=")[1]!
      .trim();
  return named(SECURE_NAME) ?? (pairs && isPlainAndLocal(request) ? named(LOCAL_NAME) : undefined);
}

function isLocal(request: Headed): boolean {
  return LOOPBACK.test(request.header("host") ?? "");
}

/** A proxy may name this machine as the host of a page that came over HTTPS. */
function isPlainAndLocal(request: Headed): boolean {
  return isLocal(request) && !(request.header("origin") ?? request.header("referer"))?.startsWith("https:");
}

/**
 * A browser adds the cookie whichever page asks, and SameSite does not keep out a sibling domain or another port.
 * So it counts only where the browser says that the page is ours, or one that --cors names: `*` names none.
 */
function isFromTrustedPage(request: Headed, options: EngineOptions): boolean {
  const [referrer, site] = [request.header("referer"), request.header("sec-fetch-site")];
  const page =
    request.header("origin")?.toLowerCase() ?? (referrer && (URL.parse(referrer)?.origin ?? "null"));
  if (page && listedOrigins(options).includes(page)) return true;
  // `none` is a typed address, but also a link in a mail program, and a query may run an @action.
  if (site === "none") return pathOf(request) !== "/graphql";
  if (site !== undefined) return site === "same-origin";
  if (!page) return true;
  // Anyone on the network can write a page that comes over plain HTTP under our host's name.
  return isOwnOrigin(page, request.header("host")) && (page.startsWith("https:") || isLocal(request));
}
