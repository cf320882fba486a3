// A request crosses a port whole. Its response comes back as a head, and a stream's chunks after that.
import { CALLER } from "../../base/fetch-caller.ts";
import type { Claims } from "../../plan/caller.ts";
import type { Engine } from "../engine.ts";

export interface SentRequest {
  readonly url: string;
  readonly method: string;
  readonly headers: [string, string][];
  readonly body: Uint8Array<ArrayBuffer> | undefined;
}

export interface ResponseHead {
  readonly status: number;
  readonly headers: [string, string][];
  /** Left out where chunks follow. */
  readonly body?: Uint8Array<ArrayBuffer> | null;
}

export type ResponsePart = ResponseHead | Uint8Array;

/** What a port's host gives out, one for each `next`. */
export interface Source<Item> {
  next(): Promise<IteratorResult<Item>>;
  return(): unknown;
}

/** Starts a request on the engine. With `auth` undefined, its token says who the caller is. */
export function responseParts(
  fetch: Engine["fetch"],
  sent: SentRequest,
  auth: Claims | null | undefined,
): Source<ResponsePart> {
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;

  async function start(): Promise<ResponseHead> {
    const { url, method, body } = sent;
    // An upload must show that no other site's form sent it, and a form cannot post to a port.
    const headers: SentRequest["headers"] = [...sent.headers, ["graphql-require-preflight", "true"]];
    const response = await fetch(url, { method, headers, body, [CALLER]: auth } as RequestInit);
    const head = { status: response.status, headers: [...response.headers] };
    if (!response.body) return { ...head, body: null };
    if (!response.headers.get("content-type")?.startsWith("text/event-stream"))
      return { ...head, body: new Uint8Array(await response.arrayBuffer()) };
    reader = response.body.getReader();
    return head;
  }

  const head = start();
  const settled = head.catch(() => {});
  let headSent = false;
  return {
    async next() {
      if (headSent) return (reader?.read() ?? { done: true, value: undefined }) as IteratorResult<Uint8Array>;
      headSent = true;
      return { done: false, value: await head };
    },
    return: () => settled.then(() => reader?.cancel()).catch(() => {}),
  };
}
