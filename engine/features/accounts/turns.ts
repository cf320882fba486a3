import { EngineError } from "../../base/engine-error.ts";

/** Node hashes on a pool of four threads, which files, compression and signatures need too. */
const AT_ONCE = 2;
const MAX_WAITING = 200;

/** Those who wait, by their address. The address that has waited longest comes first. */
const queues = new Map<string | undefined, (() => void)[]>();
let running = 0;

/**
 * Runs work that hashes a password. Addresses take turns, so a flood from one delays another by a single hash.
 * The work must not wait for another turn, which might never come.
 */
export async function inTurn<T>(address: string | undefined, work: () => Promise<T>): Promise<T> {
  if (running < AT_ONCE) running++;
  else await wait(address);
  try {
    return await work();
  } finally {
    passOn();
  }
}

function wait(address: string | undefined): Promise<void> {
  const queue = queues.get(address) ?? [];
  if (address !== undefined && queue.length >= MAX_WAITING)
    throw new EngineError("LIMIT_EXCEEDED", "Too many attempts at once. Try again shortly.");
  queues.set(address, queue);
  return new Promise((resolve) => queue.push(resolve));
}

function passOn(): void {
  const [next] = queues;
  if (!next) return void running--;
  const [address, queue] = next;
  queues.delete(address);
  queue.shift()!();
  if (queue.length > 0) queues.set(address, queue);
}
