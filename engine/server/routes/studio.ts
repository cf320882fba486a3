import { notFound, pathOf, type HttpRequest, type HttpResponse } from "../exchange.ts";
import type { Site } from "../site.ts";

/** The studio, at the root or under `/_studio/`. */
export async function studioRoute(site: Site, request: HttpRequest): Promise<HttpResponse> {
  if (!site.studio) throw notFound();
  if (pathOf(request) === "/_studio") return { status: 302, headers: { location: "_studio/" } };

  const page = await site.studio({
    method: request.method,
    url: request.url.replace(/^\/_studio\//, "/"),
    address: request.address,
    header: (name) => request.header(name),
    body: () => request.body(),
  });
  if (!page) throw notFound();
  return page;
}
