import { once } from "node:events";
import {
  createServer,
  STATUS_CODES,
  type IncomingMessage,
  type Server,
  type ServerResponse,
} from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { andThen, type Awaitable } from "../base/awaitable.ts";
import { listenFailure, urlOf, type Address } from "./address.ts";
import { addressOf } from "./caller-id.ts";
import { compressed, isCompressible } from "./compress.ts";
import { respond } from "./endpoint.ts";
import {
  HttpError,
  pathOf,
  type HttpRequest,
  type HttpResponse,
  type SplitForm,
  type TextStream,
} from "./exchange.ts";
import { Gate } from "./gate.ts";
import { admit } from "./guards.ts";
import { Inbox, inboxCapacity } from "./inbox.ts";
import { NodeRequest } from "./node-request.ts";
import { Outbox } from "./outbox.ts";
import { readBody } from "./read-body.ts";
import type { Site } from "./site.ts";
import { drained } from "./stall.ts";
import { isLargeUpload } from "./uploads/is-large-upload.ts";
import type { WebSockets } from "./web-sockets.ts";
import { writeChunks } from "./write-chunks.ts";

/** How long a stopping server waits for its last bytes to be read. */
const FLUSH_MS = 5000;
/** Longer than the minute after which load balancers give up an idle connection, so that they close it first. */
const KEEP_ALIVE_MS = 65_000;

const SERVER_OPTIONS = {
  keepAliveTimeout: KEEP_ALIVE_MS,
  // Some HTTP clients offer to upgrade every request to HTTP/2. Those are answered as they are.
  shouldUpgradeCallback: ({ headers }: IncomingMessage) => headers.upgrade?.toLowerCase() === "websocket",
};

/** Serves a site on a socket. */
export class Listener {
  readonly #site: Site;
  readonly #gate = new Gate();
  readonly #inbox = new Inbox(() => inboxCapacity(this.#site.runtime.limits.maxBody));
  readonly #outbox = new Outbox();
  readonly #sockets = new Set<Socket>();
  readonly #streams = new Set<TextStream>();
  /** The connections under those of TLS, some of which may never finish their handshake. */
  readonly #rawSockets = new Set<Socket>();
  readonly #downloads = new Set<Promise<void>>();
  #server: Server | undefined;
  #webSockets: Promise<WebSockets> | undefined;
  #closing = false;

  constructor(site: Site) {
    this.#site = site;
  }

  /** Gives the API's URL. */
  async listen(address: Address): Promise<string> {
    const { host, port, tls } = address;
    const server: Server = tls
      ? (await import("node:https"))
          .createServer({ ...SERVER_OPTIONS, ...tls })
          .on("connection", keptIn(this.#rawSockets))
      : createServer(SERVER_OPTIONS);
    this.#server = server
      .on("request", (incoming, outgoing) => this.#receive(incoming, outgoing))
      .on("upgrade", (incoming, socket, head) => void this.#upgrade(incoming, socket as Socket, head))
      .on(tls ? "secureConnection" : "connection", keptIn(this.#sockets));
    try {
      await once(server.listen({ host, port, backlog: 4096 }), "listening");
    } catch (error) {
      throw listenFailure(error, address);
    }
    // With too many files open, one connection is lost, and the others go on.
    server.on("error", ({ message }) => this.#site.runtime.log(`A connection failed: ${message}`));
    return urlOf({ ...address, port: (server.address() as AddressInfo).port });
  }

  /** Holds new requests back, and waits for the running ones. */
  pause(): Promise<void> {
    this.#gate.shut();
    return this.#idle();
  }

  resume(): void {
    this.#gate.open();
  }

  /** Ends every subscription in a way that makes its client connect again. */
  async hangUp(): Promise<void> {
    for (const stream of this.#streams) stream.cancel();
    (await this.#webSockets)?.hangUp();
  }

  /** Finishes the running requests, then stops. */
  async close(): Promise<void> {
    this.#closing = true;
    this.#server?.close();
    await this.#idle();
    this.#gate.shut();
    await this.hangUp();

    // The streams that were cancelled write their last bytes in this turn.
    await new Promise(setImmediate);
    const timer = setTimeout(() => this.#sockets.forEach((socket) => socket.destroy()), FLUSH_MS);
    await Promise.all(this.#downloads);
    await Promise.all(
      [...this.#sockets].map((socket) => new Promise((closed) => socket.on("close", closed).destroySoon())),
    );
    clearTimeout(timer);
    for (const socket of this.#rawSockets) socket.destroy();
  }

  #idle(): Promise<void> {
    return this.#gate.idle(this.#site.runtime.limits.timeout + FLUSH_MS);
  }

  /** The body is read before anything else, so that the rest can run without waiting. */
  #receive(incoming: IncomingMessage, outgoing: ServerResponse): void {
    const gate = this.#gate;
    if (gate.opening)
      return void gate.opening.then(() => incoming.destroyed || this.#receive(incoming, outgoing));
    gate.enter();

    const { runtime } = this.#site;
    const reader = {
      limits: runtime.limits,
      inbox: this.#inbox,
      address: () => addressOf(new NodeRequest(incoming, new Uint8Array()), runtime.options),
      done: (body: Uint8Array | SplitForm | Error | undefined) =>
        body ? this.#answer(new NodeRequest(incoming, body), outgoing) : gate.leave(),
    };
    if (!isLargeUpload(incoming)) return readBody(incoming, reader);
    void import("./uploads/read-form.ts").then(({ readForm }) => readForm(incoming, runtime.log, reader));
  }

  #answer(request: HttpRequest, outgoing: ServerResponse): Awaitable<void> {
    const response = respond(this.#site, request);
    if (response instanceof Promise)
      return response.then((settled) => this.#encode(request, settled, outgoing));
    this.#outbox.add(() => this.#encode(request, response, outgoing));
  }

  #encode(request: HttpRequest, response: HttpResponse, outgoing: ServerResponse): void {
    if (!isCompressible(response)) return this.#send(response, outgoing);
    void andThen(compressed(request, response), (encoded) => this.#send(encoded, outgoing));
  }

  #send({ status, headers, body, stream, chunks }: HttpResponse, outgoing: ServerResponse): void {
    const lines: string[] = [];
    for (const name in headers) lines.push(name, headers[name]!);
    if (this.#closing) lines.push("connection", "close");

    if (stream) {
      void this.#pump(stream, outgoing.writeHead(status, lines));
      // A turn later, the result of a query or a mutation has been handed to the socket.
      setImmediate(() => this.#gate.leave());
    } else if (chunks) {
      const download = writeChunks(chunks, outgoing.writeHead(status, lines));
      this.#downloads.add(download);
      void download.then(() => this.#downloads.delete(download));
      // A slow reader must not hold up a reload.
      this.#gate.leave();
    } else {
      if (status !== 204 && status !== 304) lines.push("content-length", `${Buffer.byteLength(body ?? "")}`);
      outgoing.writeHead(status, lines).end(body);
      const { socket } = outgoing.req;
      if (socket.writableNeedDrain) void drained(socket);
      this.#gate.leave();
    }
  }

  async #pump(stream: TextStream, outgoing: ServerResponse): Promise<void> {
    const { socket } = outgoing.req;
    if (socket.destroyed) return stream.cancel();
    const cancel = (): void => stream.cancel();
    socket.on("close", cancel);
    this.#streams.add(stream);

    for (let text = await stream.read(); text !== undefined; text = await stream.read()) {
      if (outgoing.write(text)) continue;
      // A response that waits behind another on its connection has no socket yet, and nowhere to drain to.
      if (!outgoing.socket) socket.destroy();
      else if (socket.writableNeedDrain) await drained(socket);
    }
    socket.off("close", cancel);
    this.#streams.delete(stream);
    outgoing.end();
  }

  async #upgrade(incoming: IncomingMessage, socket: Socket, head: Buffer): Promise<void> {
    socket.on("error", () => socket.destroy());
    const request = new NodeRequest(incoming, head);
    try {
      admit(request, this.#site.runtime.options);
      if (pathOf(request) !== "/graphql")
        throw new HttpError(404, "NOT_FOUND", "There is no WebSocket here. The API is at /graphql.");
    } catch (error) {
      return refuseUpgrade(socket, (error as HttpError).response);
    }

    this.#webSockets ??= import("./web-sockets.ts").then(
      ({ WebSockets }) => new WebSockets(this.#site, this.#gate, this.#inbox),
    );
    const address = addressOf(request, this.#site.runtime.options);
    (await this.#webSockets).upgrade(incoming, socket, head, address);
  }
}

function keptIn(sockets: Set<Socket>): (socket: Socket) => void {
  return (socket) => void sockets.add(socket.on("close", () => sockets.delete(socket)));
}

function refuseUpgrade(socket: Socket, { status, headers, body = "" }: HttpResponse): void {
  const all = { ...headers, "content-length": Buffer.byteLength(body), connection: "close" };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join("")}\r\n`);
  socket.write(body);
  socket.destroySoon();
}
