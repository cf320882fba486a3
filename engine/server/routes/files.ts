import { hashText } from "../../base/hash-text.ts";
import { download, signedDownload, type Download } from "../../features/files/download.ts";
import { addressOf } from "../caller-id.ts";
import { HttpError, pathOf, type HttpRequest, type HttpResponse } from "../exchange.ts";
import { identify, identifyRequest } from "../identify.ts";
import { sendContent } from "../send-content.ts";
import type { Site } from "../site.ts";

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(; ?charset=[\w-]+)?$/;
/** What a browser can show without running any script that the file holds. */
const PASSIVE = /^(image\/(png|jpeg|gif|webp|avif|bmp)|(audio|video)\/[\w.-]+|text\/plain)(;|$)/;

/** `/files/…`: for the caller of a token, or for whoever holds a signed address. */
export async function fileRoute({ runtime }: Site, request: HttpRequest): Promise<HttpResponse> {
  const path = pathOf(request);
  const query = new URLSearchParams(request.url.slice(path.length));
  const signature = query.get("signature");
  if (signature === null) {
    const { auth } = await identifyRequest(runtime, request);
    const shared = [runtime.options.cors ?? []].flat().length > 0;
    return send(request, await download(runtime, path, auth), "no-cache", shared);
  }

  await identify(runtime, undefined, { address: addressOf(request, runtime.options) });
  const expires = Number(query.get("expires"));
  const left = expires - runtime.clock.now();
  if (!(left > 0))
    throw new HttpError(403, "FORBIDDEN", "This address has expired. Ask for `signedUrl` again.");
  const file = await signedDownload(runtime, path, expires, signature);
  return send(request, file, `max-age=${Math.floor(left / 1000)}`, true);
}

/** Anyone may have uploaded the file, so it never gets to act as a page of this origin. */
function send(
  request: HttpRequest,
  file: Download | undefined,
  caching: string,
  shared: boolean,
): HttpResponse {
  if (!file) throw new HttpError(404, "NOT_FOUND", "There is no such file.");
  const { name, contentType, size, hash = "", read } = file;
  const type = MEDIA_TYPE.test(contentType) ? contentType.toLowerCase() : "application/octet-stream";
  const etag = `"${hash}${(hashText(`${name}\n${type}\n${size}`) >>> 0).toString(36)}"`;
  return sendContent(
    request,
    { size, etag, read },
    {
      "content-type": type,
      "content-disposition": `${PASSIVE.test(type) ? "inline" : "attachment"}; ${fileNameParameters(name)}`,
      "content-security-policy": "default-src 'none'; img-src 'self'; media-src 'self'; sandbox",
      "x-content-type-options": "nosniff",
      "cross-origin-resource-policy": shared ? "cross-origin" : "same-origin",
      "cache-control": `private, ${caching}`,
    },
  );
}

/** A plain name for old clients, and the whole one as RFC 8187 encodes it. */
function fileNameParameters(name: string): string {
  const encoded = encodeURIComponent(name.toWellFormed()).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `filename="${name.replace(/[^\w .()-]/g, "_")}"; filename*=UTF-8''${encoded}`;
}
