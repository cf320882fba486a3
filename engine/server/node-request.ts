import type { IncomingMessage } from "node:http";
import { limitExceeded, type Limits } from "../base/limits.ts";
import type { HttpRequest } from "./exchange.ts";

/** A request of Node's, with its body read. */
export class NodeRequest implements HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly #incoming: IncomingMessage;
  readonly #body: Uint8Array | Limits;

  /** A body that is too long is given as the limits that it passed. */
  constructor(incoming: IncomingMessage, body: Uint8Array | Limits) {
    this.method = incoming.method!;
    this.url = incoming.url!;
    this.#incoming = incoming;
    this.#body = body;
  }

  get address(): string | undefined {
    return this.#incoming.socket.remoteAddress;
  }

  header(name: string): string | undefined {
    return this.#incoming.headers[name] as string | undefined;
  }

  headers(): Record<string, string> {
    return Object.fromEntries(
      Object.entries(this.#incoming.headers).map(([name, value]) => [name, String(value)]),
    );
  }

  body(): Uint8Array {
    if (this.#body instanceof Uint8Array) return this.#body;
    throw limitExceeded(this.#body, "maxBody");
  }
}
