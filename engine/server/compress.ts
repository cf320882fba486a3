import { promisify } from "node:util";
import { COMPRESSIBLE, type HttpRequest, type HttpResponse } from "./exchange.ts";

/** A shorter body takes three packets at most, and sending those costs less than compressing them. */
const MIN_LENGTH = 4096;

type Encoding = "gzip" | "br";

/** Whether the response is long enough and of a kind to gain by compression. */
export function isCompressible({ status, headers, body }: HttpResponse): boolean {
  if (body === undefined || body.length < MIN_LENGTH || status === 206) return false;
  // Ranges count the bytes as they are stored.
  if (headers["content-encoding"] || headers["accept-ranges"]) return false;
  return (
    COMPRESSIBLE.test(headers["content-type"] ?? "") && !headers["cache-control"]?.includes("no-transform")
  );
}

/** The response in an encoding that the client accepts. The work is done off the main thread. It never throws. */
export function compressed(
  request: HttpRequest,
  response: HttpResponse,
): HttpResponse | Promise<HttpResponse> {
  const { vary, etag } = response.headers;
  const headers = { ...response.headers, vary: vary ? `${vary}, Accept-Encoding` : "Accept-Encoding" };
  const plain = { ...response, headers };
  const encoding = encodingFor(request.header("accept-encoding"));
  if (!encoding) return plain;

  const weak = etag?.startsWith('"') && { etag: `W/${etag}` };
  return encode(response.body!, encoding).then(
    (body) => ({ ...response, headers: { ...headers, ...weak, "content-encoding": encoding }, body }),
    () => plain,
  );
}

function encodingFor(header: string | undefined): Encoding | undefined {
  if (!header) return undefined;
  const weights = new Map(
    header.split(",").map((entry) => {
      const [name = "", weight = "1"] = entry.toLowerCase().split(/;\s*q=/);
      return [name.trim(), Number(weight)];
    }),
  );
  const [gzip, br] = ["gzip", "br"].map((name) => weights.get(name) ?? weights.get("*") ?? 0) as [
    number,
    number,
  ];
  if (gzip > 0 && gzip >= br) return "gzip";
  return br > 0 ? "br" : undefined;
}

/** Low levels get most of the gain on JSON, in a fraction of the time. */
async function encode(body: string | Uint8Array, encoding: Encoding): Promise<Uint8Array> {
  const { gzip, brotliCompress, constants } = await import("node:zlib");
  const chunkSize = 64 * 1024;
  return encoding === "gzip"
    ? promisify(gzip)(body, { level: 2, chunkSize })
    : promisify(brotliCompress)(body, { params: { [constants.BROTLI_PARAM_QUALITY]: 2 }, chunkSize });
}
