import type { IncomingMessage } from "node:http";
import type { HttpRequest, SplitForm } from "./exchange.ts";

/** A request of Node's, with its body read. */
export class NodeRequest implements HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly contents: SplitForm["contents"] | undefined;
  readonly #incoming: IncomingMessage;
  readonly #body: Uint8Array | Error;

  /** A body that was refused is given as the reason. */
  constructor(incoming: IncomingMessage, body: Uint8Array | SplitForm | Error) {
    this.method = incoming.method!;
    this.url = incoming.url!;
    this.#incoming = incoming;
    this.#body = "outline" in body ? body.outline : body;
    this.contents = "outline" in body ? body.contents : undefined;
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
    throw this.#body;
  }
}
