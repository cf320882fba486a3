import { getOperationAST, parse } from "graphql";
import type { Message } from "../port/channel.ts";
import type { SentRequest } from "../port/fetch-parts.ts";

export type Start = Extract<Message, { request: unknown }>;

/** Whether running a request twice might store something twice. Where that cannot be told, it might. */
export function mayWrite(start: Start): boolean {
  try {
    const { query, operationName } =
      start.sdlite === "fetch"
        ? paramsOf(start.request)
        : { query: start.request.operation, operationName: start.request.options?.operationName };
    if (start.sdlite === "fetch" && query === undefined) return start.request.method !== "GET";
    return getOperationAST(parse(query as string), operationName)?.operation === "mutation";
  } catch {
    return true;
  }
}

function paramsOf({ body }: SentRequest): { query?: unknown; operationName?: string } {
  return body ? (JSON.parse(new TextDecoder().decode(body)) as object) : {};
}
