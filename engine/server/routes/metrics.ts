import type { HttpResponse } from "../exchange.ts";
import { prometheusText } from "../metrics.ts";
import type { Site } from "../site.ts";

export async function metricsRoute(site: Site): Promise<HttpResponse> {
  const headers = { "content-type": "text/plain; version=0.0.4; charset=utf-8", "cache-control": "no-store" };
  return { status: 200, headers, body: prometheusText(await site.samples()) };
}
