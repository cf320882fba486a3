import { readFile } from "node:fs/promises";
import { embeddedAsset } from "../base/embedded-asset.ts";
import type { HttpResponse } from "../server/exchange.ts";

const CONTENT_TYPES = {
  js: "text/javascript; charset=utf-8",
  css: "text/css; charset=utf-8",
  svg: "image/svg+xml",
  txt: "text/plain; charset=utf-8",
};

/** Where the built page lies outside the executable: beside the package's code, or in a checkout's `dist`. */
const FOLDERS = ["./studio/", "../../dist/studio/"];

/** One of the files that `buildStudio` wrote, if there is one of that name. */
export async function asset(name: string): Promise<HttpResponse | undefined> {
  const extension = /^[\w-]+\.(js|css|svg|txt)$/.exec(name)?.[1] as keyof typeof CONTENT_TYPES | undefined;
  const body = extension && (await read(name));
  if (!body) return undefined;
  return {
    status: 200,
    headers: {
      "content-type": CONTENT_TYPES[extension],
      "x-content-type-options": "nosniff",
      // A worker is bound by the policy of its own script, and not by the page's.
      "content-security-policy": "default-src 'none'; script-src 'self'",
      // A chunk's name holds a hash of its content.
      "cache-control": name.startsWith("chunk-") ? "max-age=31536000, immutable" : "no-cache",
    },
    body,
  };
}

async function read(name: string): Promise<Uint8Array | undefined> {
  if (embeddedAsset("studio/browse.js")) return embeddedAsset(`studio/${name}`);
  for (const folder of FOLDERS) {
    const bytes = await readFile(new URL(folder + name, import.meta.url)).catch(() => undefined);
    if (bytes) return bytes;
  }
  return undefined;
}
