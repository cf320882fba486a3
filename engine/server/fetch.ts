import { CALLER } from "../base/fetch-caller.ts";
import { limitExceeded } from "../base/limits.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { respond } from "./endpoint.ts";
import type { HttpRequest, TextStream } from "./exchange.ts";
import { Metrics } from "./metrics.ts";
import { hookRoutesAt } from "./routes/hooks.ts";
import { isSideRoute } from "./routes/route.ts";
import type { Site } from "./site.ts";

export type FetchHandler = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

/** What a relative URL, such as `/graphql`, is taken to be on. */
const BASE = "http://localhost";
const OPERATION_PARAMETERS = ["query", "extensions"];

/** The HTTP endpoint, without the studio, as a WHATWG handler. It opens no socket. */
export function fetchHandler(runtime: Runtime): FetchHandler {
  const metrics = new Metrics();
  const site: Site = { runtime, metrics, samples: async () => [metrics.samples(runtime)] };

  return async (input, init) => {
    const request = requestOf(input, init);
    const { method } = request;
    const signal = init?.signal ?? (input instanceof Request ? input : request).signal;
    throwIfAborted(signal);
    const { pathname, search, searchParams, protocol, host } = new URL(request.url);
    // `URL` gives no origin for a scheme that it does not know, such as app://.
    const origin = `${protocol}//${host}`;
    // The handler may be mounted anywhere, so an operation is taken at any path.
    const isOperation =
      method === "POST" ||
      method === "OPTIONS" ||
      OPERATION_PARAMETERS.some((name) => searchParams.has(name));
    const path =
      isOperation && !isSideRoute(pathname) && hookRoutesAt(runtime, pathname).length === 0
        ? "/graphql"
        : pathname;
    const bytes = await bodyOf(request, runtime.limits.maxBody);

    const { status, headers, body, stream, chunks } = await respond(site, {
      method,
      url: path + search,
      auth: (init as { [CALLER]?: HttpRequest["auth"] } | undefined)?.[CALLER],
      header(name) {
        const value = request.headers.get(name) ?? undefined;
        // A request that came by no socket has no Host to tell that its Origin is its own.
        return name === "origin" && value === origin ? undefined : value;
      },
      headers: () => Object.fromEntries(request.headers),
      dropsCookies,
      body() {
        if (!bytes) throw limitExceeded(runtime.limits, "maxBody");
        return bytes;
      },
    });

    if (signal.aborted) stream?.cancel();
    throwIfAborted(signal);
    const whole = chunks ? readableChunks(chunks) : (body as BodyInit | undefined);
    const content = stream ? readable(stream, { input, signal }) : whole;
    return new Response(method === "HEAD" ? null : content, { status, headers });
  };
}

/**
 * Server frameworks bring `Request` classes of their own, which the platform's would not copy. jsdom brings its own
 * `URL` and `AbortSignal`, which the platform's would refuse.
 */
function requestOf(input: string | URL | Request, init: RequestInit | undefined): Request {
  const settings = init && { ...init, signal: undefined };
  if (typeof input === "string" || "href" in input)
    return new Request(new URL(String(input), BASE).href, settings);
  return init && input instanceof Request ? new Request(input, settings) : input;
}

/** A browser's `Response` leaves out that header, and says nothing. */
function dropsCookies(): boolean {
  return !new Response(null, { headers: { "set-cookie": "a=b" } }).headers.has("set-cookie");
}

/** The signals of older versions of jsdom have no such method. */
function throwIfAborted({ aborted, reason }: AbortSignal): void {
  if (aborted) throw reason;
}

/** Undefined where the body is longer than the limit. */
async function bodyOf(request: Request, limit: number): Promise<Uint8Array | undefined> {
  // Firefox has no `Request.body`.
  if (!request.body) {
    const bytes = new Uint8Array(await request.arrayBuffer());
    return bytes.length > limit ? undefined : bytes;
  }

  const reader = request.body.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    size += read.value.length;
    if (size > limit) return undefined;
    chunks.push(read.value);
  }
  return chunks.length === 1 ? chunks[0] : new Uint8Array(await new Blob(chunks as BlobPart[]).arrayBuffer());
}

/** It keeps the request, since a request that has been collected no longer passes on its caller's abort. */
function readable(
  stream: TextStream,
  caller: { input: unknown; signal: AbortSignal },
): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  let abort: (() => void) | undefined;
  function release(): void {
    caller.signal.removeEventListener("abort", abort!);
    abort = undefined;
    stream.cancel();
  }

  return new ReadableStream({
    start(controller) {
      abort = () => {
        release();
        controller.error(caller.signal.reason);
      };
      caller.signal.addEventListener("abort", abort);
    },
    async pull(controller) {
      const text = await stream.read();
      if (!abort) return;
      if (text !== undefined) return controller.enqueue(encoder.encode(text));
      release();
      controller.close();
    },
    cancel: release,
  });
}

function readableChunks(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const next = await iterator.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
    cancel: async () => void (await iterator.return?.()),
  });
}
