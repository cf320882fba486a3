import { notFound, type HttpRequest, type HttpResponse } from "../exchange.ts";
import type { Site } from "../site.ts";

export async function studioRoute(site: Site, request: HttpRequest): Promise<HttpResponse> {
  const page = await site.studio?.(request);
  if (!page) throw notFound();
  return page;
}
