import type { Message, Start } from "../port/channel.ts";
import { unknownOutcome } from "../port/failure.ts";
import { mayWrite, type Writers } from "./may-write.ts";
import type { Closing } from "./protocol.ts";

interface Open {
  readonly start: Start;
  /** It is `sent` while the host may be running it, and `lost` if it may write and that host is gone. */
  state: "unsent" | "sent" | "lost";
  /** Whether the client awaits an answer. */
  asked: boolean;
  /** How many requests went to its host before it. */
  position: number;
}

interface Host {
  readonly line: BroadcastChannel;
  readonly writers: Writers;
  sent: number;
  closing: boolean;
}

/**
 * One port to a series of hosts. It keeps what is unanswered, and gives it to the next host: queries run again and
 * subscriptions start again. A write that a host may have seen fails, so that it is never applied twice.
 */
export class SteadyPort extends EventTarget {
  readonly #open = new Map<string, Open>();
  #host: Host | undefined;

  postMessage(given: unknown): void {
    // Copied now, so that what cannot be sent is refused at once, and later edits of the variables do not count.
    const message = structuredClone(given) as Message;
    if (message.sdlite === "next") return this.#ask(message.id);
    if ("request" in message) {
      const open: Open = {
        start: message,
        state: "unsent",
        asked: message.sdlite === "execute",
        position: 0,
      };
      this.#open.set(message.id, open);
      return this.#send(open);
    }
    if (message.sdlite === "return") this.#open.delete(message.id);
    this.#host?.line.postMessage(message);
  }

  attach(line: BroadcastChannel, writers: Writers): void {
    const host: Host = { line, writers, sent: 0, closing: false };
    this.#host = host;
    line.onmessage = ({ data }: MessageEvent<Message | Closing>) => {
      if (!("taken" in data)) return this.#deliver(data);
      host.closing = true;
      for (const open of this.#open.values())
        if (open.state === "sent" && open.position >= data.taken) open.state = "unsent";
    };
    for (const open of this.#open.values()) if (open.state === "unsent") this.#send(open);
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

  #send(open: Open): void {
    if (!this.#host || this.#host.closing) return;
    this.#host.line.postMessage(open.start);
    open.state = "sent";
    open.position = this.#host.sent++;
    if (open.asked && open.start.sdlite !== "execute") this.#ask(open.start.id);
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
    // A closing host ends what it has not taken, as it does anything that it does not know.
    if (open?.state === "unsent") return;
    if (open) open.asked = false;
    if (open && (message.sdlite === "end" || open.start.sdlite === "execute"))
      this.#open.delete(open.start.id);
    this.dispatchEvent(new MessageEvent("message", { data: message }));
  }
}
