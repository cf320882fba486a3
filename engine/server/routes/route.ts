import type { Awaitable } from "../../base/awaitable.ts";
import { HttpError, notFound, pathOf, type HttpRequest, type HttpResponse } from "../exchange.ts";
import type { Site } from "../site.ts";
import { isFilePath } from "../../features/files/download.ts";
import { fileRoute } from "./files.ts";
import { graphqlRoute } from "./graphql.ts";
import { healthRoute } from "./health.ts";
import { hookRoute } from "./hooks.ts";
import { metricsRoute } from "./metrics.ts";
import { staticRoute } from "./static.ts";
import { studioRoute } from "./studio.ts";

interface Route {
  /** `GET` takes HEAD too. With `ANY`, the handler judges the method. */
  readonly method: "GET" | "ANY";
  /** A final `*` stands for any text. */
  readonly path: string;
  readonly handler: (site: Site, request: HttpRequest) => Awaitable<HttpResponse>;
}

/** The first whose path matches answers. */
const ROUTES: readonly Route[] = [
  { method: "ANY", path: "/graphql", handler: graphqlRoute },
  { method: "GET", path: "/files/*", handler: ({ runtime }, request) => fileRoute(runtime, request) },
  { method: "GET", path: "/health", handler: healthRoute },
  { method: "GET", path: "/metrics", handler: metricsRoute },
  { method: "GET", path: "/_studio", handler: studioRoute },
  { method: "ANY", path: "/_studio/*", handler: studioRoute },
  { method: "ANY", path: "/", handler: studioRoute },
  { method: "ANY", path: "/studio/*", handler: studioRoute },
];

const FRONT_END: Route = {
  method: "GET",
  path: "*",
  handler: ({ staticFiles }, request) => staticRoute(staticFiles!, request),
};

export function route(site: Site, request: HttpRequest): Awaitable<HttpResponse> {
  const hooked = hookRoute(site.runtime, request);
  if (hooked) return hooked;
  const path = pathOf(request);
  const found =
    site.staticFiles && isFrontEnd(path) ? FRONT_END : ROUTES.find((each) => matches(each.path, path));
  if (!found) throw notFound();
  if (found.method === "GET" && request.method !== "GET" && request.method !== "HEAD")
    throw new HttpError(405, "BAD_USER_INPUT", "Use GET.", { allow: "GET, HEAD" });
  return found.handler(site, request);
}

/** Whether a path is that of something other than the API and the studio. */
export function isSideRoute(path: string): boolean {
  const found = ROUTES.find((each) => matches(each.path, path));
  return found !== undefined && found.handler !== graphqlRoute && found.handler !== studioRoute;
}

/** A front end takes the studio's place at the root, and may have a folder of its own called `files`. */
function isFrontEnd(path: string): boolean {
  return !/^\/(graphql|health|metrics|_studio|_studio\/.*)$/.test(path) && !isFilePath(path);
}

function matches(pattern: string, path: string): boolean {
  return pattern.endsWith("*") ? path.startsWith(pattern.slice(0, -1)) : path === pattern;
}
