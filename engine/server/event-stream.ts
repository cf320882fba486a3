import type { ResultStream } from "../features/live/result-stream.ts";
import { textOf } from "../base/result.ts";
import type { HttpResponse, TextStream } from "./exchange.ts";

/** Proxies close a connection that has been silent for long. */
const KEEP_ALIVE_MS = 12_000;
const COMMENT = ":\n\n";

const HEADERS = {
  "content-type": "text/event-stream; charset=utf-8",
  "cache-control": "no-cache, no-transform",
  "x-accel-buffering": "no",
};

/** Results as server-sent events, in the distinct connections mode of the graphql-sse protocol. */
export function eventStream(results: ResultStream): HttpResponse {
  return { status: 200, headers: HEADERS, stream: new EventText(results) };
}

class EventText implements TextStream {
  readonly #results: ResultStream;
  #state: "new" | "open" | "over" = "new";
  /** The next event is asked for once, however many comments go out before it comes. */
  #asked = false;
  #event: string | undefined;
  #wake: (() => void) | undefined;

  constructor(results: ResultStream) {
    this.#results = results;
  }

  async read(): Promise<string | undefined> {
    if (this.#state === "new") {
      // Some proxies and clients hold the headers back until the body begins.
      this.#state = "open";
      return COMMENT;
    }
    if (this.#state === "open" && this.#event === undefined) await this.#nextOrSilence();
    const event = this.#event;
    this.#event = undefined;
    return event ?? (this.#state === "open" ? COMMENT : undefined);
  }

  /** No `complete` is sent, so a client that is still there connects again. */
  cancel(): void {
    this.#state = "over";
    void this.#results.return();
  }

  async #nextOrSilence(): Promise<void> {
    if (!this.#asked) void this.#ask();
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      timer = setTimeout(resolve, KEEP_ALIVE_MS);
    });
    clearTimeout(timer);
  }

  async #ask(): Promise<void> {
    this.#asked = true;
    const { done, value } = await this.#results.next();
    this.#asked = false;
    if (!done) {
      // JSON that another program stored may have line breaks between its tokens.
      this.#event = `event: next\ndata: ${textOf(value.body).replace(/[\r\n]/g, " ")}\n\n`;
    } else if (this.#state === "open") {
      this.#event = "event: complete\ndata:\n\n";
      this.#state = "over";
    }
    this.#wake?.();
  }
}
