import type { Message, Start } from "../port/channel.ts";
import { unknownOutcome } from "../port/failure.ts";
import { mayWrite, type Writers } from "./may-write.ts";
import type { Declined } from "./protocol.ts";

interface Open {
  readonly start: Start;
  /** It is `sent` while the host may be running it, and `lost` if it may write and that host is gone. */
  state: "unsent" | "sent" | "lost";
  /** Whether the client awaits an answer. */
  asked: boolean;
}

/**
 * One port to a series of hosts. It keeps what is unanswered, and gives it to the next host: queries run again and
 * subscriptions start again. A write that a host may have seen fails, so that it is never applied twice.
 */
export class SteadyPort extends EventTarget {
  readonly #open = new Map<string, Open>();
  #host: { readonly line: BroadcastChannel; readonly writers: Writers } | undefined;

  postMessage(given: unknown): void {
    // Copied now, so that what cannot be sent is refused at once, and later edits of the variables do not count.
    const message = structuredClone(given) as Message;
    if (message.sdlite === "next") return this.#ask(message.id);
    const line = this.#host?.line;
    line?.postMessage(message);
    if (message.sdlite === "return") this.#open.delete(message.id);
    if (!("request" in message)) return;
    const asked = message.sdlite === "execute";
    this.#open.set(message.id, { start: message, state: line ? "sent" : "unsent", asked });
  }

  attach(line: BroadcastChannel, writers: Writers): void {
    this.#host = { line, writers };
    line.onmessage = ({ data }: MessageEvent<Message | Declined>) => {
      if (!("declined" in data)) return this.#deliver(data);
      const open = this.#open.get(data.declined);
      if (open) open.state = "unsent";
    };
    for (const [id, open] of this.#open) {
      if (open.state !== "unsent") continue;
      open.state = "sent";
      line.postMessage(open.start);
      if (open.asked && open.start.sdlite !== "execute") this.#ask(id);
    }
  }

  detach(): void {
    if (!this.#host) return;
    const { line, writers } = this.#host;
    this.#host = undefined;
    line.close();
    for (const [id, open] of this.#open) {
      if (open.state !== "sent") continue;
      open.state = mayWrite(open.start, writers) ? "lost" : "unsent";
      if (open.state === "lost" && open.asked) this.#ask(id);
    }
  }

  #ask(id: string): void {
    const open = this.#open.get(id);
    if (open && open.state !== "lost") {
      open.asked = true;
      if (open.state === "sent") this.#host!.line.postMessage({ sdlite: "next", id } satisfies Message);
      return;
    }
    this.#open.delete(id);
    // The client listens for an answer only once it has asked.
    queueMicrotask(() =>
      this.#deliver(open ? { sdlite: "result", id, result: unknownOutcome() } : { sdlite: "end", id }),
    );
  }

  #deliver(message: Message): void {
    const open = "id" in message ? this.#open.get(message.id) : undefined;
    if (open) open.asked = false;
    if (open && (message.sdlite === "end" || open.start.sdlite === "execute"))
      this.#open.delete(open.start.id);
    this.dispatchEvent(new MessageEvent("message", { data: message }));
  }
}
