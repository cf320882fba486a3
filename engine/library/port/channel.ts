import type { ExecuteOptions } from "../operations.ts";
import type { Result } from "../../base/result.ts";
import type { ResponsePart, SentRequest } from "./fetch-parts.ts";

type Listener = (event: unknown) => void;

/** A `MessagePort` or a worker, of a browser or of Node, or Electron's `MessagePortMain`. */
export type Port = { postMessage(message: unknown): void; start?(): void } & (
  | { on(event: string, listener: Listener): unknown; off(event: string, listener: Listener): unknown }
  | {
      addEventListener(event: string, listener: Listener): unknown;
      removeEventListener(event: string, listener: Listener): unknown;
    }
);

export type Answer = Result | ResponsePart;

export interface PortRequest {
  readonly operation: unknown;
  readonly variables?: unknown;
  readonly options?: ExecuteOptions | undefined;
}

/**
 * The client numbers its operations. The host answers `execute` with one `result`, and each `next` of a subscription
 * with a `result` or an `end`, so results wait in the engine, which bounds them. A `fetch` is read as a
 * subscription is. Either side may say `close`.
 */
export type Message =
  | { readonly sdlite: "execute" | "subscribe"; readonly id: string; readonly request: PortRequest }
  | { readonly sdlite: "fetch"; readonly id: string; readonly request: SentRequest }
  | { readonly sdlite: "next" | "return" | "end"; readonly id: string }
  | { readonly sdlite: "result"; readonly id: string; readonly result: Answer }
  | { readonly sdlite: "close" };

/** A message that begins an operation. */
export type Start = Extract<Message, { request: unknown }>;

const ENDINGS = ["close", "exit"];

/** Listens until the function that it gives is called. The end of the port arrives as a `close` message. */
export function listenTo(port: Port, receive: (message: Message) => void): () => void {
  if (typeof (port as Partial<Port> | undefined)?.postMessage !== "function")
    throw new TypeError("The port must be a MessagePort or a worker.");

  const onMessage: Listener = (event) => {
    // Node passes the message itself, and the others an event. Other traffic on the port is left alone.
    const message = [event, (event as { data?: unknown } | null)?.data].find(isMessage);
    if (message) receive(message);
  };
  const onEnd: Listener = () => receive({ sdlite: "close" });
  const listeners = [["message", onMessage] as const, ...ENDINGS.map((event) => [event, onEnd] as const)];

  for (const [event, listener] of listeners) {
    if ("on" in port) port.on(event, listener);
    else port.addEventListener(event, listener);
  }
  port.start?.();

  return () => {
    for (const [event, listener] of listeners) {
      if ("on" in port) port.off(event, listener);
      else port.removeEventListener(event, listener);
    }
  };
}

function isMessage(value: unknown): value is Message {
  return typeof (value as Partial<Message> | null | undefined)?.sdlite === "string";
}
