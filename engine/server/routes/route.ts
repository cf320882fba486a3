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
  /** Whether the route keeps a path that a front end would have. Left out, it keeps all of its paths. */
  readonly keeps?: (path: string) => boolean;
  /** `engine.fetch` takes an operation at any path but those of such routes. */
  readonly isSide?: true;
}

/** The first whose path matches answers. */
export const ROUTES: readonly Route[] = [
  { method: "ANY", path: "/graphql", handler: graphqlRoute },
  // A front end may have a folder of its own called `files`.
  { method: "GET", path: "/files/*", handler: fileRoute, isSide: true, keeps: isFilePath },
  { method: "GET", path: "/health", handler: healthRoute, isSide: true },
  { method: "GET", path: "/metrics", handler: metricsRoute, isSide: true },
  { method: "GET", path: "/_studio", handler: studioRoute },
  { method: "ANY", path: "/_studio/*", handler: studioRoute },
  // A front end takes the studio's place at the root.
  { method: "ANY", path: "/", handler: studioRoute, keeps: () => false },
  { method: "ANY", path: "/studio/*", handler: studioRoute, keeps: () => false },
];

/** It has every path that no route keeps. */
const FRONT_END: Route = {
  method: "GET",
  path: "*",
  handler: ({ staticFiles }, request) => staticRoute(staticFiles!, request),
};

export function route(site: Site, request: HttpRequest): Awaitable<HttpResponse> {
  const hooked = hookRoute(site.runtime, request);
  if (hooked) return hooked;
  const path = pathOf(request);
  const own = routeAt(path);
  const isKept = own && (!site.staticFiles || (own.keeps?.(path) ?? true));
  const found = isKept ? own : site.staticFiles && FRONT_END;
  if (!found) throw notFound();
  if (found.method === "GET" && request.method !== "GET" && request.method !== "HEAD")
    throw new HttpError(405, "BAD_USER_INPUT", "Use GET.", { allow: "GET, HEAD" });
  return found.handler(site, request);
}

/** Whether a path is that of something other than the API and the studio. */
export function isSideRoute(path: string): boolean {
  return routeAt(path)?.isSide ?? false;
}

function routeAt(path: string): Route | undefined {
  return ROUTES.find(({ path: pattern }) =>
    pattern.endsWith("*") ? path.startsWith(pattern.slice(0, -1)) : path === pattern,
  );
}
