import type { ErrorCode } from "../../base/engine-error.ts";
import type { Result } from "../../base/result.ts";
import type { Engine } from "../engine.ts";
import { isUnknownOutcome } from "./failure.ts";
import type { ResponsePart, SentRequest, Source } from "./fetch-parts.ts";

type Parts = Source<ResponsePart | Result>;

const BASE = "http://localhost";
const STATUSES: Partial<Record<ErrorCode, number>> = { UNAUTHENTICATED: 401, UNAVAILABLE: 503 };

/** A WHATWG `fetch` on top of a port. A request that never reaches the endpoint is answered in GraphQL's form. */
export function portFetch(send: (request: SentRequest) => Parts): Engine["fetch"] {
  return async (input, init) => {
    const isUrl = typeof input === "string" || "href" in input;
    const signal = init?.signal ?? (isUrl ? undefined : input.signal);
    const target = isUrl ? new URL(String(input), BASE).href : input;
    // Only a `Request` knows the boundary and the bytes of a form.
    const request = new Request(target, { ...init, signal: null });
    const body = new Uint8Array(await request.arrayBuffer());
    if (signal?.aborted) throw signal.reason;

    const { url, method, headers } = request;
    const parts = send({ url, method, headers: [...headers], body: body.length > 0 ? body : undefined });
    const abort = (): void => void parts.return();
    function release(): void {
      signal?.removeEventListener("abort", abort);
      abort();
    }
    signal?.addEventListener("abort", abort);

    const head = (await parts.next()).value as Exclude<ResponsePart, Uint8Array> | Result;
    if (signal?.aborted) throw signal.reason;
    if ("status" in head && head.body === undefined)
      return new Response(streamOf(parts, signal, release), head);
    release();
    if ("status" in head) return new Response(head.body, head);
    return isUnknownOutcome(head) && takesOnlyEvents(headers)
      ? new Response(lastEvents(head), { headers: { "content-type": "text/event-stream; charset=utf-8" } })
      : refusal(head);
  };
}

function streamOf(parts: Parts, signal: AbortSignal | undefined, release: () => void): ReadableStream {
  let cancelled = false;
  return new ReadableStream<Uint8Array>({
    async pull(controller) {
      let next = await parts.next();
      // Where another tab has taken the stream over, its head comes first.
      while (!next.done && isStreamHead(next.value)) next = await parts.next();
      if (cancelled) return;
      if (!next.done && ArrayBuffer.isView(next.value)) return controller.enqueue(next.value);
      release();
      if (signal?.aborted) controller.error(signal.reason);
      else if (next.done) controller.close();
      else if (isUnknownOutcome(next.value)) {
        controller.enqueue(lastEvents(next.value));
        controller.close();
      } else controller.error(new TypeError("The connection to the engine was lost."));
    },
    cancel() {
      cancelled = true;
      release();
    },
  });
}

function isStreamHead(part: ResponsePart | Result): boolean {
  return "status" in part && part.body === undefined;
}

function takesOnlyEvents(headers: Headers): boolean {
  const accept = headers.get("accept")?.toLowerCase() ?? "";
  return accept.includes("text/event-stream") && !accept.includes("json");
}

/** Ends a stream in good order. After a 503 or a broken stream, graphql-sse would send even a mutation again. */
function lastEvents(result: object): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(
    `event: next\ndata: ${JSON.stringify(result)}\n\nevent: complete\ndata:\n\n`,
  );
}

function refusal(result: Result): Response {
  return new Response(JSON.stringify(result), {
    status: STATUSES[result.errors![0]!.extensions.code] ?? 400,
    headers: { "content-type": "application/graphql-response+json; charset=utf-8" },
  });
}
