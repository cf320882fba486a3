import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL, handleProtocols } from "graphql-ws";
import { WebSocketServer, type WebSocket } from "ws";
import type { Gate } from "./gate.ts";
import { INBOX_FULL, type Inbox, type Upload } from "./inbox.ts";
import type { Site } from "./site.ts";
import { SocketSession, type Sender } from "./socket-session.ts";
import { drained } from "./stall.ts";
import { authorizationOf } from "./login-cookie.ts";

/** A peer that has not answered one ping by the time of the next is gone, or has stopped reading. */
const PING_MS = 30_000;
const TRY_AGAIN_LATER = 1013;
const CONTROL_HEADER_BYTES = 6;

interface Peer {
  readonly session: SocketSession;
  answered: boolean;
}

/** A server's WebSockets. */
export class WebSockets {
  readonly #site: Site;
  readonly #gate: Gate;
  readonly #inbox: Inbox;
  readonly #server: WebSocketServer;
  readonly #peers = new Map<WebSocket, Peer>();
  /** It runs only while there are peers, since it would keep a server that has closed in memory. */
  #pinging: ReturnType<typeof setInterval> | undefined;

  constructor(site: Site, gate: Gate, inbox: Inbox) {
    this.#site = site;
    this.#gate = gate;
    this.#inbox = inbox;
    this.#server = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload: site.runtime.limits.maxBody,
      handleProtocols,
    });
  }

  /** Takes over a request that the guards have admitted. */
  upgrade(incoming: IncomingMessage, socket: Socket, head: Buffer, address: string): void {
    const header = (name: string) => incoming.headers[name] as string | undefined;
    const sender = {
      authorization: authorizationOf(this.#site.runtime, { header, url: incoming.url! }),
      address,
    };
    this.#server.handleUpgrade(incoming, socket, head, (webSocket) => {
      // The library closes the connection after each error, with the code that fits.
      webSocket.on("error", () => {});
      this.#countMessages(webSocket, socket, address);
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
    if (this.#peers.size === 0) this.#pinging = setInterval(() => this.#ping(), PING_MS).unref();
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
      if (this.#peers.size === 0) clearInterval(this.#pinging);
      session.closed();
    });
  }

  /** The library holds a message until its last byte has come, so the inbox counts what has come since the one before. */
  #countMessages(webSocket: WebSocket, socket: Socket, address: string): void {
    let bytes = 0;
    const upload: Upload = {
      address: () => address,
      pause: () => webSocket.pause(),
      resume: () => webSocket.resume(),
      refuse() {
        // A peer in the middle of a message cannot answer a closing frame, so none is waited for.
        webSocket.close(TRY_AGAIN_LATER, INBOX_FULL);
        webSocket.terminate();
      },
    };
    const release = (): void => {
      bytes = 0;
      this.#inbox.release(upload);
    };
    socket.prependListener("data", (chunk: Buffer) => this.#inbox.hold(upload, (bytes += chunk.length)));
    const leaveOut = ({ length }: Buffer): void => void (bytes -= CONTROL_HEADER_BYTES + length);
    webSocket.on("message", release).on("close", release).on("ping", leaveOut).on("pong", leaveOut);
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
