import { notModified } from "./entity-tag.ts";
import type { HttpRequest, HttpResponse } from "./exchange.ts";

/** Bytes that are read only as they are sent. */
export interface Content {
  readonly size: number;
  readonly etag: string;
  read(start: number, end: number): AsyncIterable<Uint8Array>;
}

/** Answers a GET for some content: whole, by a range, or with 304. */
export function sendContent(
  request: HttpRequest,
  content: Content,
  given: Record<string, string>,
): HttpResponse {
  const { size, etag } = content;
  const headers = { ...given, etag, "accept-ranges": "bytes" };
  const unchanged = notModified(request, headers);
  if (unchanged) return unchanged;

  // A client that holds a part of an older version must start again.
  const isSame = (request.header("if-range") ?? etag) === etag;
  const range = isSame ? byteRange(request.header("range"), size) : undefined;
  const [start, end] = range ?? [0, size];
  if (range && start >= end) return { status: 416, headers: { "content-range": `bytes */${size}` } };
  return {
    status: range ? 206 : 200,
    headers: {
      ...headers,
      "content-length": `${end - start}`,
      ...(range && { "content-range": `bytes ${start}-${end - 1}/${size}` }),
    },
    chunks: content.read(start, end),
  };
}

/** Safari plays audio and video only by ranges. Any other than a single one is answered with the whole file. */
function byteRange(header: string | undefined, length: number): [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? "") ?? [];
  if (first) return [Number(first), last ? Math.min(Number(last) + 1, length) : length];
  return last ? [Math.max(length - Number(last), 0), length] : undefined;
}
