import type { Auth } from "../plan/caller.ts";
import { explain } from "../features/explain.ts";
import { textOf } from "../base/result.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { HttpError, type HttpRequest, type HttpResponse } from "../server/exchange.ts";
import { graphqlParams } from "../server/graphql-params.ts";
import type { StudioContext } from "../server/site.ts";
import { asset } from "./assets.ts";
import { deletionRoute } from "./deletion/route.ts";
import { browsingDocument, queryDocument } from "./documents.ts";
import { statusOf } from "./status.ts";

const CONSOLE = "/studio/console/";

/** Answers `/` and `/studio/…`. Undefined where the studio has nothing at that path. */
export async function studioRoute(
  request: HttpRequest,
  context: StudioContext,
): Promise<HttpResponse | undefined> {
  const path = request.url.split("?", 1)[0]!;
  const { runtime } = context;

  if (request.method === "POST" && path.startsWith(CONSOLE)) {
    const { consoleRoute } = await import("./console/routes.ts");
    return json({ data: await consoleRoute(path.slice(CONSOLE.length), request, context) });
  }

  switch (`${request.method === "HEAD" ? "GET" : request.method} ${path}`) {
    case "GET /":
      return browsingDocument();
    case "GET /studio/query":
      return queryDocument();
    case "GET /studio/status":
      return json({ data: await statusOf(request, context) });
    case "POST /studio/sql": {
      const auth = await fullAccess(context, "see SQL");
      const { body, errors } = await explain(runtime, {
        ...(await graphqlParams(request, runtime.limits)),
        auth,
      });
      return json(errors ? { errors } : { data: textOf(body) });
    }
    case "POST /studio/deletion":
      return json({ data: await deletionRoute(request, runtime) });
    case "POST /studio/seed":
      await fullAccess(context, "seed the database");
      return json({ data: await seed(runtime, request) });
    default:
      return ["GET", "HEAD"].includes(request.method) && path.startsWith("/studio/")
        ? asset(path.slice("/studio/".length))
        : undefined;
  }
}

async function fullAccess(context: StudioContext, action: string): Promise<Auth> {
  const auth = await context.auth();
  if (context.runtime.callerOf(auth).unrestricted) return auth;
  throw new HttpError(
    403,
    "FORBIDDEN",
    `Only a caller with full access may ${action}. Use an admin's token.`,
  );
}

async function seed(runtime: Runtime, request: HttpRequest): Promise<unknown> {
  // A form on any site may send the other content types without asking first.
  if (!request.header("content-type")?.startsWith("application/json"))
    throw new HttpError(415, "BAD_USER_INPUT", "Send the request with Content-Type: application/json.");
  if (runtime.options.readOnly)
    throw new HttpError(403, "FORBIDDEN", "The server is read-only (--read-only).");

  const { seedRows } = await import("../features/seed/seed.ts");
  const counts = await seedRows(runtime, { onlyIfEmpty: true });
  if (Object.keys(counts).length > 0) return counts;
  throw new HttpError(
    409,
    "CONFLICT",
    "The database already has rows, which may be deleted ones. To add more, run `engine seed`.",
  );
}

function json(value: unknown): HttpResponse {
  return {
    status: 200,
    headers: { "content-type": "application/json; charset=utf-8", "cache-control": "no-store" },
    body: JSON.stringify(value),
  };
}
