import type { Socket } from "node:net";

const STALL_MS = 30_000;

const waits = new WeakMap<Socket, Promise<void>>();

/**
 * Resolves once a socket that is behind has sent all it holds, or has closed. A peer that reads nothing for
 * `patience` is dropped. All who wait for one socket share the wait.
 */
export function drained(socket: Socket, patience = STALL_MS): Promise<void> {
  const wait =
    waits.get(socket) ??
    new Promise<void>((resolve) => {
      const drop = (): void => void socket.destroy();
      function done(): void {
        socket.setTimeout(0).off("timeout", drop).off("drain", done).off("close", done);
        waits.delete(socket);
        resolve();
      }
      // Node counts a write that is making progress as activity.
      socket.setTimeout(patience).on("timeout", drop).on("drain", done).on("close", done);
    });
  waits.set(socket, wait);
  return wait;
}
