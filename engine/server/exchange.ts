import type { SpooledBytes } from "../../schema/scalars/file.ts";
import type { ErrorCode } from "../base/engine-error.ts";
import type { Claims } from "../plan/caller.ts";

export const JSON_TYPE = "application/json; charset=utf-8";
const GRAPHQL_RESPONSE = "application/graphql-response+json";
export const GRAPHQL_TYPE = `${GRAPHQL_RESPONSE}; charset=utf-8`;

/** The media types that compression makes smaller. */
export const COMPRESSIBLE = /^text\/|^application\/(javascript|wasm)|[/+](json|xml)(;|$)/;

/** An HTTP request, whether it came from a socket or from `engine.fetch`. */
export interface HttpRequest {
  readonly method: string;
  /** The path and the query string. */
  readonly url: string;
  /** That of the other end of the socket, where there is one. */
  readonly address?: string | undefined;
  /** The caller, where the host program has said who it is. No token is looked at then. */
  readonly auth?: Claims | null | undefined;
  /** By its name in lower case. */
  header(name: string): string | undefined;
  /** All of them, for a route of the hooks. */
  headers?(): Record<string, string>;
  /** Whether a cookie in the response would never reach the sender. */
  dropsCookies?(): boolean;
  /** The whole body. Past the limit on its size, it throws `LIMIT_EXCEEDED`. */
  body(): Uint8Array;
  /** Those of a `SplitForm`, whose outline is then the body. */
  readonly contents?: SplitForm["contents"] | undefined;
}

/** A large multipart body, which was taken apart as it arrived. */
export interface SplitForm {
  /** The same form, in which each part holds only its index among `contents`. */
  readonly outline: Uint8Array;
  readonly contents: readonly (SpooledBytes | Uint8Array)[];
}

export interface HttpResponse {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body?: string | Uint8Array | undefined;
  /** A body that is sent as it comes. */
  readonly stream?: TextStream | undefined;
  /** A body that is read as it is sent. Its length is in the headers. */
  readonly chunks?: AsyncIterable<Uint8Array> | undefined;
}

export interface TextStream {
  /** The next piece, or undefined at the end. It is called once the last piece has been sent. */
  read(): Promise<string | undefined>;
  /** Frees what the stream holds, and ends it. */
  cancel(): void;
}

/** A request that is refused before any operation runs. */
export class HttpError extends Error {
  readonly response: HttpResponse;

  constructor(status: number, code: ErrorCode, message: string, headers?: Record<string, string>) {
    super(message);
    const body = JSON.stringify({ errors: [{ message, extensions: { code } }] });
    this.response = {
      status,
      headers: { "content-type": JSON_TYPE, ...headers },
      body,
    };
  }
}

export function pathOf({ url }: Pick<HttpRequest, "url">): string {
  const end = url.indexOf("?");
  return end === -1 ? url : url.slice(0, end);
}

/** Whether an `Accept` header, in lower case, names GraphQL's own media type. Older clients know only plain JSON. */
export function acceptsGraphql(accept: string): boolean {
  return accept.includes(GRAPHQL_RESPONSE);
}

export function acceptOf(request: HttpRequest): string {
  return request.header("accept")?.toLowerCase() ?? "";
}

export function notFound(): HttpError {
  return new HttpError(404, "NOT_FOUND", "There is nothing here. The API is at /graphql.");
}
