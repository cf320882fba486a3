import type { ErrorCode } from "../engine-error.ts";

/** An HTTP request, whether it came from a socket or from `engine.fetch`. */
export interface HttpRequest {
  readonly method: string;
  /** The path and the query string. */
  readonly url: string;
  /** By its name in lower case. */
  header(name: string): string | undefined;
  /** The whole body. Past the limit on its size, it rejects with `LIMIT_EXCEEDED`. */
  body(): Promise<Uint8Array>;
}

export interface HttpResponse {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body?: string | Uint8Array | undefined;
}

/** A request that is refused before any operation runs. */
export class HttpError extends Error {
  readonly response: HttpResponse;

  constructor(status: number, code: ErrorCode, message: string, headers?: Record<string, string>) {
    super(message);
    const body = JSON.stringify({ errors: [{ message, extensions: { code } }] });
    this.response = {
      status,
      headers: { "content-type": "application/json; charset=utf-8", ...headers },
      body,
    };
  }
}
