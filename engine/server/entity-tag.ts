import { memoize } from "../base/memoize.ts";
import type { EncodedResult } from "../base/result.ts";
import type { HttpRequest, HttpResponse } from "./exchange.ts";

const encoder = new TextEncoder();

/** A hash of the bytes alone, so every worker and engine gives one answer the same tag. A cached result is hashed once. */
const tagOf = memoize(({ body }: EncodedResult): string => {
  const bytes = typeof body === "string" ? encoder.encode(body) : body;
  // Two lanes of 32 bits, since a browser has no digest that answers at once.
  let [a, b] = [0xdeadbeef, 0x41c6ce57];
  for (let index = 0; index < bytes.length; index++) {
    a = Math.imul(a ^ bytes[index]!, 0x9e3779b1);
    b = Math.imul(b ^ bytes[index]!, 0x5f356495);
    a ^= a >>> 15;
    b = (b ^ (b >>> 13)) + a;
  }
  return `"${[bytes.length, a >>> 0, b >>> 0].map((part) => part.toString(36)).join("-")}"`;
});

/** The answer to a GET with its ETag, or 304 if the client has it. The client must ask each time, and not share it. */
export function conditional(
  request: HttpRequest,
  result: EncodedResult,
  response: HttpResponse,
): HttpResponse {
  if (request.method !== "GET" || result.errors) return response;
  const etag = tagOf(result);
  const headers = { etag, "cache-control": "private, no-cache" };
  return notModified(request, headers) ?? { ...response, headers: { ...response.headers, ...headers } };
}

/** A 304 with these headers, if the client holds the version that their `etag` names. */
export function notModified(
  request: HttpRequest,
  headers: Record<string, string> & { readonly etag: string },
): HttpResponse | undefined {
  const held = request.header("if-none-match");
  if (held !== "*" && !held?.includes(headers.etag)) return undefined;
  // A compressed body has its tag marked as weak, and a cache must be answered as it was then.
  const weak = `W/${headers.etag}`;
  return {
    status: 304,
    headers: held.includes(weak) ? { ...headers, etag: weak, vary: "Accept-Encoding" } : headers,
  };
}
