import type { Socket } from "node:net";

const STALL_MS = 30_000;

/**
 * Resolves once a socket that is behind has sent all it holds, or has closed. A peer that reads nothing for
 * 30 seconds is dropped. All who wait for one socket share the wait.
 */
export function drained(socket: Socket): Promise<void> {
  let wait = waits.get(socket);
  if (!wait) waits.set(socket, (wait = drain(socket)));
  return wait;
}

const waits = new WeakMap<Socket, Promise<void>>();

function drain(socket: Socket): Promise<void> {
  return new Promise((resolve) => {
    const drop = (): void => void socket.destroy();
    function done(): void {
      socket.setTimeout(0).off("timeout", drop).off("drain", done).off("close", done);
      waits.delete(socket);
      resolve();
    }
    // Node counts a write that is making progress as activity.
    socket.setTimeout(STALL_MS).on("timeout", drop).on("drain", done).on("close", done);
  });
}
