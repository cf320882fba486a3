import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL, handleProtocols } from "graphql-ws";
import { WebSocketServer, type WebSocket } from "ws";
import type { Gate } from "./gate.ts";
import type { Site } from "./site.ts";
import { SocketSession, type Sender } from "./socket-session.ts";
import { drained } from "./stall.ts";

/** A peer that has not answered one ping by the time of the next is gone, or has stopped reading. */
const PING_MS = 30_000;

interface Peer {
  readonly session: SocketSession;
  answered: boolean;
}

/** A server's WebSockets. */
export class WebSockets {
  readonly #site: Site;
  readonly #gate: Gate;
  readonly #server: WebSocketServer;
  readonly #peers = new Map<WebSocket, Peer>();

  constructor(site: Site, gate: Gate) {
    this.#site = site;
    this.#gate = gate;
    this.#server = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload: site.runtime.limits.maxBody,
      handleProtocols,
    });
    setInterval(() => this.#ping(), PING_MS).unref();
  }

  /** Takes over a request that the guards have admitted. */
  upgrade(incoming: IncomingMessage, socket: Socket, head: Buffer, address: string): void {
    const sender = { authorization: incoming.headers.authorization, address };
    this.#server.handleUpgrade(incoming, socket, head, (webSocket) => {
      // The library closes the connection after each error, with the code that fits.
      webSocket.on("error", () => {});
      if (webSocket.protocol === GRAPHQL_TRANSPORT_WS_PROTOCOL) this.#serve(webSocket, socket, sender);
      else webSocket.close(CloseCode.SubprotocolNotAcceptable, "Subprotocol not acceptable");
    });
  }

  /** Ends every subscription, with a code after which clients connect again. */
  hangUp(): void {
    for (const [webSocket, { session }] of this.#peers) {
      session.closed();
      webSocket.close(1001, "The server is stopping or reloading");
    }
  }

  #serve(webSocket: WebSocket, socket: Socket, sender: Sender): void {
    function send(text: string): Promise<void> | undefined {
      // The messages of one turn, such as those of one commit, share a system call.
      if (socket.writableCorked === 0) {
        socket.cork();
        process.nextTick(uncork, socket);
      }
      webSocket.send(text);
      return socket.writableNeedDrain ? drained(socket) : undefined;
    }
    const close = webSocket.close.bind(webSocket);
    const session = new SocketSession(this.#site, this.#gate, { send, close }, sender);
    const peer = { session, answered: true };
    this.#peers.set(webSocket, peer);

    webSocket.on("message", (data: Buffer) => {
      session.receive(data.toString());
      if (!socket.writableNeedDrain || webSocket.isPaused) return;
      // A peer that asks faster than it reads is made to wait.
      webSocket.pause();
      void drained(socket).then(() => webSocket.resume());
    });
    webSocket.on("pong", () => (peer.answered = true));
    webSocket.on("close", () => {
      this.#peers.delete(webSocket);
      session.closed();
    });
  }

  #ping(): void {
    for (const [webSocket, peer] of this.#peers) {
      if (peer.answered) webSocket.ping();
      else webSocket.terminate();
      peer.answered = false;
    }
  }
}

function uncork(socket: Socket): void {
  socket.uncork();
}
