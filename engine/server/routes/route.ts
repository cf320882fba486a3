import type { Awaitable } from "../../base/awaitable.ts";
import { HttpError, notFound, pathOf, type HttpRequest, type HttpResponse } from "../exchange.ts";
import type { Site } from "../site.ts";
import { fileRoute } from "./files.ts";
import { graphqlRoute } from "./graphql.ts";
import { healthRoute } from "./health.ts";
import { hookRoute } from "./hooks.ts";
import { metricsRoute } from "./metrics.ts";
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
  { method: "ANY", path: "/", handler: studioRoute },
  { method: "ANY", path: "/studio/*", handler: studioRoute },
];

export function route(site: Site, request: HttpRequest): Awaitable<HttpResponse> {
  const hooked = hookRoute(site.runtime, request);
  if (hooked) return hooked;
  const path = pathOf(request);
  const found = ROUTES.find((each) => matches(each.path, path));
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

function matches(pattern: string, path: string): boolean {
  return pattern.endsWith("*") ? path.startsWith(pattern.slice(0, -1)) : path === pattern;
}
