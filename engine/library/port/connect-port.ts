import { print, type DocumentNode } from "graphql";
import type { Engine } from "../engine.ts";
import type { Execute, ExecuteOptions, Subscribe } from "../operations.ts";
import type { Result } from "../../base/result.ts";
import { listenTo, type Answer, type Message, type Port } from "./channel.ts";
import { failure } from "./failure.ts";
import type { Source } from "./fetch-parts.ts";
import { portFetch } from "./port-fetch.ts";

export interface PortClient {
  readonly execute: Execute;
  readonly subscribe: Subscribe;
  /** The HTTP endpoint, for any GraphQL client. It streams subscriptions and takes uploads. */
  readonly fetch: Engine["fetch"];
  /** Fails what is waiting, and tells the host to stop serving. The port stays open. */
  close(): void;
}

type Call = [operation: string | DocumentNode, variables?: unknown, options?: ExecuteOptions];

const DONE = { done: true, value: undefined } as const;
const disconnected = (): Result => failure("UNAVAILABLE", "The port to the engine is closed.");

/** Runs operations on the engine that is served at the other side of a port. */
export function connectPort(port: Port): PortClient {
  /** By operation. A subscription's end is undefined. */
  const waiting = new Map<string, (result: Answer | undefined) => void>();
  // Two clients may share a port.
  const name = Math.random().toString(36).slice(2);
  let count = 0;
  let closed = false;

  const send = (message: Message): void => (closed ? undefined : port.postMessage(message));
  const stopListening = listenTo(port, (message) => {
    if (message.sdlite === "result") settle(message.id, message.result);
    else if (message.sdlite === "end") settle(message.id, undefined);
    else if (message.sdlite === "close") stop();
  });

  function settle(id: string, result: Answer | undefined): void {
    waiting.get(id)?.(result);
    waiting.delete(id);
  }

  function stop(): void {
    closed = true;
    stopListening();
    for (const id of waiting.keys()) settle(id, disconnected());
  }

  /** Gives a failure if the request cannot be sent. */
  function start(
    kind: "execute" | "subscribe",
    id: string,
    [document, variables, options]: Call,
  ): Result | undefined {
    try {
      const operation =
        typeof document === "string" || document instanceof String ? String(document) : print(document);
      send({ sdlite: kind, id, request: { operation, variables, options } });
      return undefined;
    } catch (error) {
      return failure(
        "BAD_USER_INPUT",
        `The operation cannot be sent over a port: ${(error as Error).message}`,
      );
    }
  }

  function answerTo(id: string): Promise<Answer | undefined> {
    return new Promise((resolve) => (closed ? resolve(disconnected()) : waiting.set(id, resolve)));
  }

  async function execute(...call: Call): Promise<Answer | undefined> {
    const id = `${name} ${++count}`;
    return start("execute", id, call) ?? answerTo(id);
  }

  function subscribe(...call: Call): Source<Answer> {
    const id = `${name} ${++count}`;
    return follow(id, start("subscribe", id, call));
  }

  const fetch = portFetch((request) => {
    const id = `${name} ${++count}`;
    send({ sdlite: "fetch", id, request });
    return follow(id);
  });

  function follow(id: string, refused?: Result): Source<Answer> {
    let ended = false;
    let last: Promise<IteratorResult<Answer>> = Promise.resolve(DONE);

    async function pull(): Promise<IteratorResult<Answer>> {
      if (ended) return DONE;
      if (!refused) send({ sdlite: "next", id });
      const result = refused ?? (await answerTo(id));
      if (refused || closed || !result) ended = true;
      return result ? { done: false, value: result } : DONE;
    }

    const subscription: Source<Answer> & AsyncIterable<Answer> = {
      [Symbol.asyncIterator]: () => subscription as AsyncIterator<Answer>,
      next: () => (last = last.then(pull)),
      async return() {
        if (!ended) send({ sdlite: "return", id });
        ended = true;
        settle(id, undefined);
        return DONE;
      },
    };
    return subscription;
  }

  return {
    execute: execute as Execute,
    subscribe: subscribe as Subscribe,
    fetch,
    close() {
      send({ sdlite: "close" });
      stop();
    },
  };
}
