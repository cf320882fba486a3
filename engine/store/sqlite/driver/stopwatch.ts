/** Time off the processor may be a wait for the disk, but is more often another program's turn. */
const SHARE_OF_WAITING = 0.05;

/** Node has it from 22.19, and a browser never. */
const threadUsage = (globalThis as { process?: Partial<NodeJS.Process> }).process?.threadCpuUsage;

/** Times a statement by its thread's own work, so that a busy machine does not make a quick one seem slow. */
export class Stopwatch {
  #started = 0;
  #workedBefore = 0;

  start(): void {
    const now = Date.now();
    // Asking costs a system call, which the statements of one millisecond share.
    if (now !== this.#started) this.#workedBefore = worked();
    this.#started = now;
  }

  /** In milliseconds. */
  get elapsed(): number {
    return Math.max(worked() - this.#workedBefore, (Date.now() - this.#started) * SHARE_OF_WAITING);
  }

  /** It costs nothing until the clock itself has moved as far. */
  isPast(milliseconds: number, now = Date.now()): boolean {
    return now - this.#started > milliseconds && this.elapsed > milliseconds;
  }
}

function worked(): number {
  if (!threadUsage) return Date.now();
  const { user, system } = threadUsage();
  return (user + system) / 1000;
}
