import { formatError } from "../../base/result.ts";
import { HttpError, JSON_TYPE, type HttpResponse } from "../exchange.ts";
import type { Site } from "../site.ts";

export async function healthRoute({ runtime }: Site): Promise<HttpResponse> {
  try {
    await runtime.store.checkHealth();
  } catch (error) {
    throw new HttpError(503, "UNAVAILABLE", formatError(error, runtime.log).message);
  }
  const headers = { "content-type": JSON_TYPE, "cache-control": "no-store" };
  return { status: 200, headers, body: '{"status":"ok"}' };
}
