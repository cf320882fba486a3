import { download } from "../../features/files/download.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { HttpError, type HttpRequest, type HttpResponse } from "../exchange.ts";
import { identifyRequest } from "../identify.ts";

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(; ?charset=[\w-]+)?$/;
/** What a browser can show without running any script that the file holds. */
const PASSIVE = /^(image\/(png|jpeg|gif|webp|avif|bmp)|(audio|video)\/[\w.-]+|text\/plain)(;|$)/;

/** `/files/…`. Anyone may have uploaded the file, so it never gets to act as a page of this origin. */
export async function fileRoute(runtime: Runtime, request: HttpRequest): Promise<HttpResponse> {
  const { auth } = await identifyRequest(runtime, request);
  const file = await download(runtime, request.url, auth);
  if (!file) throw new HttpError(404, "NOT_FOUND", "There is no such file.");

  const type = MEDIA_TYPE.test(file.contentType)
    ? file.contentType.toLowerCase()
    : "application/octet-stream";
  const shared = [runtime.options.cors ?? []].flat().length > 0;
  const headers = {
    "content-type": type,
    "content-disposition": `${PASSIVE.test(type) ? "inline" : "attachment"}; ${fileNameParameters(file.name)}`,
    "content-security-policy": "default-src 'none'; img-src 'self'; media-src 'self'; sandbox",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": shared ? "cross-origin" : "same-origin",
    "cache-control": "private, no-cache",
    "accept-ranges": "bytes",
  };

  const { length } = file.data;
  const range = byteRange(request.header("range"), length);
  if (!range) return { status: 200, headers, body: file.data };
  const [start, end] = range;
  if (start >= end) return { status: 416, headers: { "content-range": `bytes */${length}` } };
  return {
    status: 206,
    headers: { ...headers, "content-range": `bytes ${start}-${end - 1}/${length}` },
    body: file.data.subarray(start, end),
  };
}

/** A plain name for old clients, and the whole one as RFC 8187 encodes it. */
function fileNameParameters(name: string): string {
  const encoded = encodeURIComponent(name.toWellFormed()).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `filename="${name.replace(/[^\w .()-]/g, "_")}"; filename*=UTF-8''${encoded}`;
}

/** Safari plays audio and video only by ranges. Any other than a single one is answered with the whole file. */
function byteRange(header: string | undefined, length: number): [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? "") ?? [];
  if (first) return [Number(first), last ? Math.min(Number(last) + 1, length) : length];
  return last ? [Math.max(length - Number(last), 0), length] : undefined;
}
