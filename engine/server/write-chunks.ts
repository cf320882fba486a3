import type { ServerResponse } from "node:http";
import { drained } from "./stall.ts";

/** Sends a body as fast as its reader takes it. One that fails is cut off, so that the client cannot take it for whole. */
export async function writeChunks(
  chunks: AsyncIterable<Uint8Array>,
  outgoing: ServerResponse,
): Promise<void> {
  const { socket, method } = outgoing.req;
  if (method === "HEAD") return void outgoing.end();
  try {
    // A response that waits behind another on its connection has no socket yet, and nowhere to drain to.
    if (!outgoing.socket && !socket.destroyed)
      await new Promise((resolve) => {
        outgoing.once("socket", () => resolve(socket.off("close", resolve)));
        socket.once("close", resolve);
      });
    for await (const chunk of chunks) {
      if (socket.destroyed) return;
      if (!outgoing.write(chunk) && socket.writableNeedDrain) await drained(socket);
    }
    outgoing.end();
  } catch {
    socket.destroy();
  }
}
