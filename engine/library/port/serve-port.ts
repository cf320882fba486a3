import type { Auth, Claims } from "../../plan/caller.ts";
import type { Engine } from "../engine.ts";
import type { ExecuteOptions } from "../operations.ts";
import type { Result } from "../../base/result.ts";
import { listenTo, type Answer, type Message, type Port, type PortRequest } from "./channel.ts";
import { failure } from "./failure.ts";
import { responseParts, type SentRequest, type Source } from "./fetch-parts.ts";

export interface ServePortOptions {
  /**
   * Who the other side is: claims, or anonymous by default. A function is asked for each operation, and is given the
   * `auth` that the other side passed, which is untrusted. Without one, an operation that passes claims is refused.
   * Where this is left out, a `fetch` may bring a token.
   */
  readonly auth?: Claims | null | ((asked: Auth) => Auth | Promise<Auth>) | undefined;
}

export interface PortServer {
  /** Stops answering and ends the port's subscriptions. The engine and the port stay open. */
  close(): void;
}

type Served = Pick<Engine, "execute" | "subscribe"> & Partial<Pick<Engine, "fetch">>;
type Results = Source<Answer>;

/** Answers the operations that arrive on a port, until it or its other side closes. */
export function servePort(engine: Served, port: Port, { auth }: ServePortOptions = {}): PortServer {
  const subscriptions = new Map<string, Results>();
  const send = (message: Message): void => (closed ? undefined : port.postMessage(message));
  let closed = false;
  // Operations start in the order of their messages, however long `auth` takes.
  let turn = Promise.resolve();
  const stopListening = listenTo(port, (message) => void (turn = turn.then(() => handle(message))));

  async function handle(message: Message): Promise<void> {
    if (closed) return;
    switch (message.sdlite) {
      case "execute": {
        const call = await callOf(message.request, auth);
        const answer = Array.isArray(call) ? engine.execute(...call) : Promise.resolve(call);
        return void answer.then((result) => send({ sdlite: "result", id: message.id, result }));
      }
      case "subscribe": {
        const call = await callOf(message.request, auth);
        end(message.id);
        if (!closed)
          subscriptions.set(message.id, Array.isArray(call) ? engine.subscribe(...call) : only(call));
        return;
      }
      case "fetch": {
        const parts = await fetchAs(engine, message.request, auth);
        end(message.id);
        if (closed) void parts.return();
        else subscriptions.set(message.id, parts);
        return;
      }
      case "next":
        return void forwardNext(message.id);
      case "return":
        return end(message.id);
      case "close":
        return stop();
    }
  }

  async function forwardNext(id: string): Promise<void> {
    const next = await subscriptions.get(id)?.next().catch(failedFetch);
    if (next && !next.done) return send({ sdlite: "result", id, result: next.value });
    end(id);
    send({ sdlite: "end", id });
  }

  function end(id: string): void {
    void subscriptions.get(id)?.return();
    subscriptions.delete(id);
  }

  function stop(): void {
    closed = true;
    stopListening();
    for (const id of subscriptions.keys()) end(id);
  }

  return {
    close() {
      send({ sdlite: "close" });
      stop();
    },
  };
}

/** The arguments for the engine, which checks them, or the result that refuses them. */
async function callOf(
  request: PortRequest | undefined,
  auth: ServePortOptions["auth"],
): Promise<[string, Record<string, unknown>, ExecuteOptions] | Result> {
  const asked = request?.options?.auth;
  if (typeof auth !== "function" && asked)
    return failure("FORBIDDEN", "The host of this port decides who the caller is. Leave out auth.");
  try {
    const claims = typeof auth === "function" ? await auth(asked) : asked === null ? null : auth;
    // To the engine, no claims at all would mean full access.
    const options = { ...request?.options, auth: claims ?? null };
    return [request?.operation as string, request?.variables as Record<string, unknown>, options];
  } catch (error) {
    return failure(
      "UNAUTHENTICATED",
      error instanceof Error ? error.message : "The host refused this caller.",
    );
  }
}

async function fetchAs(
  { fetch }: Served,
  request: SentRequest,
  auth: ServePortOptions["auth"],
): Promise<Results> {
  if (!fetch) return only(failure("UNAVAILABLE", "The host of this port serves no fetch. Use execute."));
  const call = await callOf(undefined, auth);
  if (!Array.isArray(call)) return only(call);
  return responseParts(fetch, request, auth === undefined ? undefined : call[2].auth);
}

/** A fetch rejects where the engine is closed, or the request is not one that HTTP allows. */
function failedFetch(error: Error & { code?: unknown }): IteratorResult<Answer> {
  return { value: failure(error.code === "UNAVAILABLE" ? "UNAVAILABLE" : "BAD_USER_INPUT", error.message) };
}

function only(result: Result): Results {
  const results = [result].values();
  return { next: async () => results.next(), return: async () => ({ done: true, value: undefined }) };
}
