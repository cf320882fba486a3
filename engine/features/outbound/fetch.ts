import { badInput, EngineError } from "../../base/engine-error.ts";
import type { Limits } from "../../base/limits.ts";
import { LONGEST_TIMER_MS } from "../../base/longest-timer.ts";
import type { EngineOptions } from "../../base/options.ts";
import { Body } from "./body.ts";

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Any other header may be a key, so it does not follow a redirect to another origin. */
const HARMLESS_HEADERS = /^(accept(-.*)?|content-.*|user-agent|range)$/;

export interface Call {
  readonly url: URL;
  readonly method: string;
  readonly headers: Headers;
  readonly body: string | Uint8Array | undefined;
  readonly redirect: "follow" | "manual" | "error";
}

export interface Fetched {
  readonly status: number;
  readonly statusText: string;
  readonly url: string;
  readonly redirected: boolean;
  readonly headers: [string, string][];
  readonly body: Body;
}

interface Setting {
  readonly options: EngineOptions;
  readonly limits: Limits;
}

/** Makes a request to an allowed origin, and reads the whole response, within the limits on time and size. */
export async function fetchAllowed(setting: Setting, call: Call, signal?: AbortSignal): Promise<Fetched> {
  const { fetchTimeout } = setting.limits;
  const abort = new AbortController();
  const stop = (): void => abort.abort(new EngineError("UNAVAILABLE", "The engine is closing."));
  const late = `${call.url.origin} took longer than ${fetchTimeout} ms (--fetch-timeout).`;
  const timer = setTimeout(
    () => abort.abort(new EngineError("LIMIT_EXCEEDED", late)),
    Math.min(fetchTimeout, LONGEST_TIMER_MS),
  );
  signal?.addEventListener("abort", stop);
  try {
    return await follow(setting, call, abort.signal);
  } catch (error) {
    if (abort.signal.aborted) throw abort.signal.reason;
    if (error instanceof EngineError) throw error;
    // The path and the query stay out of the message, since they may hold a key.
    const { message, code } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    throw new EngineError("UNAVAILABLE", `The request to ${call.url.origin} failed: ${message || code}.`);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
    // This frees the connection of a response that was not read to its end.
    abort.abort();
  }
}

async function follow({ options, limits }: Setting, first: Call, signal: AbortSignal): Promise<Fetched> {
  for (let call = first, hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const { url, method, headers, body } = call;
    mustAllow(options, url, hops > 0);
    const response = await fetch(url, {
      method,
      headers,
      body: body as BodyInit,
      redirect: "manual",
      signal,
    });
    if (response.type === "opaqueredirect")
      throw new Error("it redirects, and a browser does not say where to. Fetch the final address");
    const { status, statusText } = response;
    const location = REDIRECTS.includes(status) ? response.headers.get("location") : null;
    if (location === null || call.redirect === "manual") {
      const body = new Body(await bytesOf(response, url, limits));
      return {
        status,
        statusText,
        url: url.href,
        redirected: hops > 0,
        headers: [...response.headers],
        body,
      };
    }
    if (call.redirect === "error") throw new Error('it redirects, and redirect is "error"');
    await response.body?.cancel();
    call = redirected(call, status, new URL(location, url));
  }
  throw new Error(`it redirects more than ${MAX_REDIRECTS} times`);
}

function mustAllow({ allowFetch = [] }: EngineOptions, url: URL, isRedirect: boolean): void {
  if (!/^https?:$/.test(url.protocol)) throw badInput("Only http: and https: URLs can be fetched.");
  if (url.username || url.password)
    throw badInput("A URL cannot hold a password. Send an Authorization header.");
  if ([allowFetch].flat().some((origin) => URL.canParse(origin) && new URL(origin).origin === url.origin))
    return;
  throw new EngineError(
    "FORBIDDEN",
    `${isRedirect ? "The response redirects to " : ""}${url.origin}${isRedirect ? ", which" : ""} is not allowed. Name it with --allow-fetch.`,
  );
}

function redirected(call: Call, status: number, url: URL): Call {
  const dropsBody = status === 303 ? call.method !== "HEAD" : status < 303 && call.method === "POST";
  const kept = [...call.headers].filter(
    ([name]) =>
      !(dropsBody && name.startsWith("content-")) &&
      (url.origin === call.url.origin || HARMLESS_HEADERS.test(name)),
  );
  return { ...call, url, headers: new Headers(kept), ...(dropsBody && { method: "GET", body: undefined }) };
}

/** Counts bytes as they come, and so after they are decompressed. */
async function bytesOf(response: Response, url: URL, { maxFetch }: Limits): Promise<Uint8Array> {
  const reader = response.body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let read = await reader?.read(); read && !read.done; read = await reader!.read()) {
    if ((size += read.value.length) > maxFetch)
      throw new EngineError(
        "LIMIT_EXCEEDED",
        `The response of ${url.origin} is larger than ${maxFetch} bytes (--max-fetch).`,
      );
    chunks.push(read.value);
  }
  return new Uint8Array(await new Blob(chunks as BlobPart[]).arrayBuffer());
}
