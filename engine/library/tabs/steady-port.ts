import type { Message } from "../port/channel.ts";
import { failure } from "../port/failure.ts";
import { mayWrite, type Start } from "./may-write.ts";

const UNKNOWN_OUTCOME =
  "The tab that held the database closed before it answered. The write is either stored whole or not at all. Read to see which before you repeat it.";

interface Open {
  readonly start: Start;
  /** Whether some host may have seen it. */
  sent: boolean;
  /** Whether a `next` awaits its answer. */
  asked: boolean;
}

/**
 * One port to a series of hosts. It keeps what is unanswered, and gives it to the next host: queries run again and
 * subscriptions start again. A write that a host may have seen fails, so that it is never applied twice.
 */
export class SteadyPort extends EventTarget {
  readonly #open = new Map<string, Open>();
  #line: BroadcastChannel | undefined;

  postMessage(given: unknown): void {
    // Copied now, so that what cannot be sent is refused at once, and later edits of the variables do not count.
    const message = (this.#line ? given : structuredClone(given)) as Message;
    this.#line?.postMessage(message);
    if (message.sdlite === "close") return;
    const open = this.#open.get(message.id);
    if ("request" in message)
      this.#open.set(message.id, { start: message, sent: this.#line !== undefined, asked: false });
    else if (message.sdlite === "return") this.#open.delete(message.id);
    else if (open) open.asked = true;
    else if (!this.#line) setTimeout(() => this.#deliver({ sdlite: "end", id: message.id }));
  }

  attach(line: BroadcastChannel): void {
    this.#line = line;
    line.onmessage = ({ data }: MessageEvent<Message>) => this.#deliver(data);
    for (const [id, open] of this.#open) {
      open.sent = true;
      line.postMessage(open.start);
      if (open.asked) line.postMessage({ sdlite: "next", id } satisfies Message);
    }
  }

  detach(): void {
    this.#line?.close();
    this.#line = undefined;
    for (const [id, { start, sent }] of this.#open) {
      if (!sent || !mayWrite(start)) continue;
      this.#open.delete(id);
      this.#deliver({ sdlite: "result", id, result: failure("UNAVAILABLE", UNKNOWN_OUTCOME) });
    }
  }

  #deliver(message: Message): void {
    const open = "id" in message ? this.#open.get(message.id) : undefined;
    if (open) open.asked = false;
    if (open && (message.sdlite === "end" || open.start.sdlite === "execute"))
      this.#open.delete(open.start.id);
    this.dispatchEvent(new MessageEvent("message", { data: message }));
  }
}
