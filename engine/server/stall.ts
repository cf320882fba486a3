import type { Socket } from "node:net";

const STALL_MS = 30_000;
/** Once so much is waiting to be sent, to all peers together, one that reads nothing is given less time. */
const CROWDED_BYTES = 128 * 1024 * 1024;
const CROWDED_STALL_MS = 1000;

const waits = new Map<Socket, Promise<void>>();
let unsentBytes = 0;

/**
 * Resolves once a socket that is behind has sent all it holds, or has closed. A peer that reads nothing for
 * `patience` is dropped. All who wait for one socket share the wait.
 */
export function drained(socket: Socket, patience = STALL_MS): Promise<void> {
  const known = waits.get(socket);
  if (known) return known;

  const bytes = socket.writableLength;
  const wasCrowded = unsentBytes > CROWDED_BYTES;
  unsentBytes += bytes;
  if (!wasCrowded && unsentBytes > CROWDED_BYTES)
    for (const other of waits.keys()) other.setTimeout(CROWDED_STALL_MS);

  const wait = new Promise<void>((resolve) => {
    const drop = (): void => void socket.destroy();
    function done(): void {
      socket.setTimeout(0).off("timeout", drop).off("drain", done).off("close", done);
      waits.delete(socket);
      unsentBytes -= bytes;
      resolve();
    }
    // Node counts a write that is making progress as activity.
    socket.setTimeout(wasCrowded ? CROWDED_STALL_MS : patience);
    socket.on("timeout", drop).on("drain", done).on("close", done);
  });
  waits.set(socket, wait);
  return wait;
}
