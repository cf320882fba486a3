import { notModified } from "../entity-tag.ts";
import { COMPRESSIBLE, HttpError, pathOf, type HttpRequest, type HttpResponse } from "../exchange.ts";
import { sendContent, type Content } from "../send-content.ts";
import { mediaTypeOf } from "../static/media-types.ts";
import { isHidden, type StaticFiles } from "../static/static-files.ts";

/** Text up to this size is read whole, so that it can be compressed. */
const MAX_WHOLE = 8 * 1024 * 1024;

/** Names into which a bundler has put a hash of the content. Those of people, such as `report-20240131.css`, do not match. */
const HASHED = [
  /[.-](?=\d*[a-f])(?=[a-f]*\d)[\da-f]{8,}(\.chunk)?\.(?!html)\w+$/,
  /(^|\/)assets\/.+-(?=[\w-]{0,7}[A-Z])(?![A-Z][a-z]+\.)[\w-]{8}\.(js|css)$/,
  /^(_next\/static|_app\/immutable|_astro)\//,
];

/** `--static`: a file of the front end, or its `index.html` for a path that only its own router knows. */
export async function staticRoute(files: StaticFiles, request: HttpRequest): Promise<HttpResponse> {
  const raw = pathOf(request);
  const path = decoded(raw.slice(1));
  if (path === undefined || isHidden(path) || /[\\\0]/.test(path)) throw noSuchFile();

  const isFolder = path === "" || path.endsWith("/");
  for (const name of isFolder ? [`${path}index.html`] : [path, `${path}.html`]) {
    const content = await files(name);
    if (content) return send(request, name, content);
  }
  // A page's relative links need the slash. The address is relative too, so it holds behind any proxy.
  if (!isFolder && (await files(`${path}/index.html`))) {
    const location = `./${raw.slice(raw.lastIndexOf("/") + 1)}/${request.url.slice(raw.length)}`;
    return { status: 302, headers: { location } };
  }

  // A missing script or image must be a 404, and not a page.
  const isPage = request.header("accept")?.includes("text/html") || !/\.\w+$/.test(path);
  const index = isPage && (await files("index.html"));
  if (!index) throw noSuchFile();
  return send(request, "index.html", index);
}

async function send(request: HttpRequest, name: string, content: Content): Promise<HttpResponse> {
  const { size, etag } = content;
  const type = mediaTypeOf(name);
  const headers = {
    etag,
    "content-type": type,
    "x-content-type-options": "nosniff",
    "cache-control": HASHED.some((pattern) => pattern.test(name))
      ? "public, max-age=31536000, immutable"
      : "no-cache",
  };
  const isWhole = COMPRESSIBLE.test(type) && size <= MAX_WHOLE && !request.header("range");
  if (!isWhole) return sendContent(request, content, headers);
  const unchanged = notModified(request, headers);
  if (unchanged) return unchanged;

  const chunks: Uint8Array[] = [];
  for await (const chunk of content.read(0, size)) chunks.push(chunk);
  return { status: 200, headers, body: Buffer.concat(chunks) };
}

function decoded(path: string): string | undefined {
  try {
    return decodeURIComponent(path);
  } catch {
    return undefined;
  }
}

function noSuchFile(): HttpError {
  return new HttpError(404, "NOT_FOUND", "There is no such file.");
}
