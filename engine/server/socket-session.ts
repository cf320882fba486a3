import { CloseCode, MessageType, validateMessage, type Message, type SubscribePayload } from "graphql-ws";
import { awaitsCookie } from "../features/auth/acting.ts";
import { authenticate } from "../features/auth/authenticate.ts";
import type { ResultStream } from "../features/live/result-stream.ts";
import { requestFailed } from "../execute/execute.ts";
import { formatError, textOf } from "../base/result.ts";
import { atTime } from "../base/at-time.ts";
import { EngineError } from "../base/engine-error.ts";
import { checkValueCount } from "./count-values.ts";
import type { Gate } from "./gate.ts";
import { identify } from "./identify.ts";
import { openStream, streamOfOne } from "./open-stream.ts";
import { resolveOperation } from "./persisted/resolve-operation.ts";
import type { Site } from "./site.ts";
import { parseExactJson } from "../../schema/scalars/long-number.ts";

const INIT_PATIENCE_MS = 10_000;
const MESSAGE_TOO_BIG = 1009;

export interface Socket {
  /** Gives a promise where the peer is behind, which resolves once it has caught up or gone. */
  send(text: string): Promise<void> | undefined;
  close(code: number, reason: string): void;
}

/** What the upgrade request says of its sender. The connection parameters override `authorization`. */
export interface Sender {
  readonly authorization: string | undefined;
  readonly address: string;
}

/** An operation whose id is in use. It has no results until it has been started. */
interface Slot {
  results?: ResultStream | undefined;
  /** Set for a query or a mutation. It resolves once the client has been sent all of the answer. */
  answered?: Promise<void> | undefined;
}

/**
 * One connection of the graphql-ws protocol. The library's own server takes results as objects, and would write
 * each as text again for every subscriber. Ours are text already.
 */
export class SocketSession {
  readonly #site: Site;
  readonly #gate: Gate;
  readonly #socket: Socket;
  readonly #operations = new Map<string, Slot>();
  readonly #initTimer: ReturnType<typeof setTimeout>;
  readonly #address: string;
  #authorization: string | undefined;
  #state: "new" | "greeting" | "acknowledged" | "expired" | "closed" = "new";
  #cancelExpiry: (() => void) | undefined;
  /** Operations that are being started. A pong waits for them, so a client can tell that they are in place. */
  readonly #starting = new Set<Promise<unknown>>();

  constructor(site: Site, gate: Gate, socket: Socket, { authorization, address }: Sender) {
    this.#site = site;
    this.#gate = gate;
    this.#socket = socket;
    this.#authorization = authorization;
    this.#address = address;
    this.#initTimer = setTimeout(
      () => this.#close(CloseCode.ConnectionInitialisationTimeout, "Connection initialisation timeout"),
      INIT_PATIENCE_MS,
    );
  }

  receive(text: string): void {
    if (this.#state === "closed" || this.#state === "expired") return;
    let message: Message;
    try {
      checkValueCount(text, this.#site.runtime.limits);
      message = validateMessage(parseExactJson(text));
    } catch (error) {
      if (error instanceof EngineError) return this.#close(MESSAGE_TOO_BIG, error.message);
      return this.#close(CloseCode.BadRequest, "Invalid message received");
    }

    switch (message.type) {
      case MessageType.ConnectionInit:
        return void this.#greet(message.payload ?? {});
      case MessageType.Ping:
        return void Promise.all(this.#starting).then(() =>
          this.#socket.send(JSON.stringify({ type: MessageType.Pong, payload: message.payload })),
        );
      case MessageType.Pong:
        return;
      case MessageType.Subscribe:
        return void this.#operate(message.id, message.payload);
      case MessageType.Complete:
        return this.#forget(message.id);
      default:
        return this.#close(CloseCode.BadRequest, `Unexpected message of type ${message.type} received`);
    }
  }

  /** Frees all that the connection holds. */
  closed(): void {
    this.#state = "closed";
    clearTimeout(this.#initTimer);
    this.#cancelExpiry?.();
    for (const id of this.#operations.keys()) this.#forget(id);
  }

  async #greet(parameters: Record<string, unknown>): Promise<void> {
    if (this.#state !== "new")
      return this.#close(CloseCode.TooManyInitialisationRequests, "Too many initialisation requests");
    this.#state = "greeting";
    clearTimeout(this.#initTimer);
    const given = authorizationIn(parameters) ?? authorizationIn(parameters.headers);
    if (given !== undefined)
      this.#authorization = awaitsCookie(given) ? given + (this.#authorization ?? "") : given;

    let expiry: unknown;
    try {
      const claims = authenticate(this.#site.runtime, this.#authorization);
      expiry = (claims instanceof Promise ? await claims : claims)?.exp;
    } catch (error) {
      const { message, extensions } = formatError(error, this.#site.runtime.log);
      return this.#close(CloseCode.Forbidden, `${extensions.code}: ${message}`);
    }
    if (this.#state !== "greeting") return;
    this.#state = "acknowledged";
    void this.#socket.send('{"type":"connection_ack"}');
    if (typeof expiry === "number")
      this.#cancelExpiry = atTime(expiry * 1000, () => void this.#expire("The token has expired."));
  }

  async #operate(id: string, payload: SubscribePayload): Promise<void> {
    if (this.#state !== "acknowledged") return this.#close(CloseCode.Unauthorized, "Unauthorized");
    if (this.#operations.has(id))
      return this.#close(CloseCode.SubscriberAlreadyExists, `Subscriber for ${id} already exists`);
    const slot: Slot = {};
    this.#operations.set(id, slot);
    const wanted = (): boolean => this.#operations.get(id) === slot;

    const starting = this.#start(payload);
    this.#starting.add(starting);
    const results = (slot.results = await starting);
    this.#starting.delete(starting);
    if (!results || !wanted()) return void results?.return();

    const sent = this.#sendResults(id, results, wanted);
    if (results.ended) slot.answered = sent;
  }

  async #sendResults(id: string, results: ResultStream, wanted: () => boolean): Promise<void> {
    const head = `{"id":${JSON.stringify(id)},"type":`;
    let last = `${head}"complete"}`;
    for await (const { body, errors, refused } of results) {
      if (refused) {
        // An error would end the operation for good, where a new token would let it go on.
        if (errors?.[0]?.extensions.code === "UNAUTHENTICATED") return void this.#expire(errors[0].message);
        last = `${head}"error","payload":${JSON.stringify(errors)}}`;
      } else {
        const behind = this.#socket.send(`${head}"next","payload":${textOf(body)}}`);
        if (behind) await behind;
      }
    }
    if (!wanted()) return;
    this.#operations.delete(id);
    void this.#socket.send(last);
  }

  /** The token is judged again for each operation, since it may have expired since the connection began. */
  async #start({
    query,
    variables,
    operationName,
    extensions,
  }: SubscribePayload): Promise<ResultStream | undefined> {
    while (this.#gate.opening) await this.#gate.opening;
    // After a reload the client sends the operation again on a new socket, and a mutation must not run twice.
    if (this.#state === "closed") return undefined;
    this.#gate.enter();
    try {
      const identity = await identify(this.#site.runtime, this.#authorization, { address: this.#address });
      const text = await resolveOperation(this.#site, { query, extensions });
      return await openStream(this.#site, { query: text, variables, operationName, extensions, ...identity });
    } catch (error) {
      return streamOfOne(requestFailed(this.#site.runtime, error));
    } finally {
      // A turn later, the result of a query or a mutation has been handed to the socket.
      setImmediate(() => this.#gate.leave());
    }
  }

  /**
   * A client that is told "Forbidden" connects again with fresh parameters, and repeats what was not answered.
   * So the mutations that have begun are answered first.
   */
  async #expire(reason: string): Promise<void> {
    if (this.#state !== "acknowledged") return;
    this.#state = "expired";
    await Promise.all(this.#starting);
    for (const { answered } of [...this.#operations.values()]) await answered;
    if (this.#state === "expired") this.#close(CloseCode.Forbidden, `UNAUTHENTICATED: ${reason}`);
  }

  #forget(id: string): void {
    void this.#operations.get(id)?.results?.return();
    this.#operations.delete(id);
  }

  #close(code: number, reason: string): void {
    this.closed();
    // A close frame has room for 123 bytes of reason.
    this.#socket.close(code, reason.replace(/[^ -~]/g, "?").slice(0, 123));
  }
}

/** Clients spell the key in either case, and some put it within `headers`. */
function authorizationIn(parameters: unknown): string | undefined {
  const [, value] =
    Object.entries(parameters ?? {}).find(([key]) => key.toLowerCase() === "authorization") ?? [];
  if (value === undefined || value === null) return undefined;
  // What is not text is a bad token, never an absent one.
  return typeof value === "string" ? value : typeof value;
}
