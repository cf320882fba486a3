import type { Auth } from "../../plan/caller.ts";
import { isLoopback } from "../../server/address.ts";
import type { HttpRequest } from "../../server/exchange.ts";
import { isOwnOrigin } from "../../server/guards.ts";
import type { StudioContext } from "../../server/site.ts";

const PROXY_HEADERS = ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip", "via"];

/**
 * Whether a caller may use the console: an admin, or whoever sits at the machine that serves a schema without rules.
 * That schema's rows are open to all, but its mail, logins and callers are not.
 */
export function isOperator(request: HttpRequest, { runtime, isPrivate }: StudioContext, auth: Auth): boolean {
  if (runtime.callerOf(auth).isAdmin) return true;
  if (runtime.model.guarded || !isPrivate || runtime.options.trustProxy) return false;

  const [host = "", origin] = [request.header("host"), request.header("origin")];
  return (
    isLoopback(host.replace(/:\d+$/, "").replace(/^\[(.*)\]$/, "$1")) &&
    (origin === undefined || isOwnOrigin(origin.toLowerCase(), host)) &&
    PROXY_HEADERS.every((name) => request.header(name) === undefined)
  );
}
