/** A shorter body is not counted. It takes about as much as its connection's buffers do. */
export const SMALL_BYTES = 128 * 1024;
/** Bodies that are still arriving may hold as much as so many of the largest, and at least the default's share. */
const LARGEST_BODIES = 4;
const MIN_CAPACITY = 128 * 1024 * 1024;
/** How long a full inbox waits for one of its bodies to end. */
const PATIENCE_MS = 5000;

export const INBOX_FULL = "Too many large requests are arriving too slowly. Try again.";

/** A connection on which a request's body, or a WebSocket's message, arrives. */
export interface Upload {
  /** Whose share it takes. The token is not read until the body is there. */
  address(): string;
  pause(): void;
  resume(): void;
  /** Gives up what has arrived, and tells the client. */
  refuse(): void;
}

interface Held {
  readonly address: string;
  bytes: number;
}

export function inboxCapacity(maxBody: number): number {
  return Math.max(LARGEST_BODIES * maxBody, MIN_CAPACITY);
}

/**
 * Bounds the memory, or the disk, of the bodies that are still arriving. Once it is full they go on one at a time, so quick ones
 * only wait. If none ends for a while, those of the addresses that hold the most are refused.
 */
export class Inbox {
  readonly #capacity: () => number;
  readonly #patience: number;
  readonly #held = new Map<Upload, Held>();
  readonly #paused = new Set<Upload>();
  #bytes = 0;
  /** While it is full: the one that may go on, and the end of its time. */
  #turn: { readonly upload: Upload; readonly timer: ReturnType<typeof setTimeout> } | undefined;

  constructor(capacity: () => number, patience = PATIENCE_MS) {
    this.#capacity = capacity;
    this.#patience = patience;
  }

  /** Takes note that so many bytes of a body have arrived in all. */
  hold(upload: Upload, bytes: number): void {
    if (bytes < SMALL_BYTES) return;
    const held = this.#held.get(upload) ?? { address: upload.address(), bytes: 0 };
    this.#held.set(upload, held);
    this.#bytes += bytes - held.bytes;
    held.bytes = bytes;

    if (this.#bytes <= this.#capacity() || this.#turn?.upload === upload) return;
    if (!this.#turn) return this.#giveTurn(upload);
    this.#paused.add(upload);
    upload.pause();
  }

  /** The body has ended, or will not. */
  release(upload: Upload): void {
    if (this.#forget(upload)) this.#goOn();
  }

  #forget(upload: Upload): boolean {
    const held = this.#held.get(upload);
    if (!held) return false;
    this.#held.delete(upload);
    this.#bytes -= held.bytes;
    if (this.#turn?.upload === upload) this.#endTurn();
    this.#resume(upload);
    return true;
  }

  #goOn(): void {
    if (this.#bytes <= this.#capacity()) {
      this.#endTurn();
      for (const upload of this.#paused) this.#resume(upload);
    } else if (!this.#turn) {
      const next = this.#heaviestFirst().findLast((upload) => this.#paused.has(upload));
      if (next) this.#giveTurn(next);
    }
  }

  #giveTurn(upload: Upload): void {
    this.#turn = { upload, timer: setTimeout(() => this.#makeRoom(), this.#patience).unref() };
    this.#resume(upload);
  }

  #endTurn(): void {
    clearTimeout(this.#turn?.timer);
    this.#turn = undefined;
  }

  #resume(upload: Upload): void {
    if (this.#paused.delete(upload)) upload.resume();
  }

  #makeRoom(): void {
    for (const upload of this.#heaviestFirst()) {
      if (this.#bytes <= this.#capacity() / 2) break;
      this.#forget(upload);
      upload.refuse();
    }
    this.#goOn();
  }

  /** By what their addresses hold, and then by age. */
  #heaviestFirst(): Upload[] {
    const shares = new Map<string, number>();
    for (const { address, bytes } of this.#held.values())
      shares.set(address, (shares.get(address) ?? 0) + bytes);
    const shareOf = (upload: Upload): number => shares.get(this.#held.get(upload)!.address)!;
    return [...this.#held.keys()].sort((a, b) => shareOf(b) - shareOf(a));
  }
}
