import { sql } from "../../sql/sql.ts";
import { HttpError, JSON_TYPE, type HttpResponse } from "../exchange.ts";
import type { Site } from "../site.ts";

const PROBE = sql`select 1`;

export async function healthRoute({ runtime }: Site): Promise<HttpResponse> {
  try {
    await runtime.store.value(PROBE);
  } catch {
    throw new HttpError(503, "UNAVAILABLE", "The database does not answer.");
  }
  const headers = { "content-type": JSON_TYPE, "cache-control": "no-store" };
  return { status: 200, headers, body: '{"status":"ok"}' };
}
