import type { EngineOptions } from "../options.ts";
import { HttpError, type HttpRequest } from "./exchange.ts";

const OWN_HOST = /^(localhost|[\w-]+\.localhost|\d+\.\d+\.\d+\.\d+|\[[\da-f:.]+\])$/;

/**
 * Keeps out pages on other sites. A name that the server was not given may have been rebound to it, while an
 * address cannot be. Gives the origin that the response must allow, if there is one.
 */
export function admit(
  request: HttpRequest,
  { cors = [], allowHost = [] }: EngineOptions,
): string | undefined {
  const host = request.header("host")?.toLowerCase();
  const name = host?.replace(/:\d+$/, "");
  if (
    name &&
    !OWN_HOST.test(name) &&
    ![allowHost].flat().some((allowed) => [name, host, "*"].includes(allowed.toLowerCase()))
  ) {
    throw new HttpError(
      403,
      "FORBIDDEN",
      "This server does not answer to that Host. Allow it with --allow-host.",
    );
  }

  const origin = request.header("origin");
  if (origin === undefined || origin === `http://${host}` || origin === `https://${host}`) return undefined;
  if ([cors].flat().some((allowed) => allowed === "*" || allowed.replace(/\/$/, "") === origin))
    return origin;
  throw new HttpError(
    403,
    "FORBIDDEN",
    "Pages from that Origin may not call this server. Allow it with --cors.",
  );
}
