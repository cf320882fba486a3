import { createCipheriv, randomBytes, randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const CIPHER_BLOCK = 16;

/** Where some bytes lie in the file, or the bytes themselves if the disk would not take them. */
export type Piece = { readonly position: number; readonly length: number } | Uint8Array;

/**
 * A temporary file for one request's uploads. It has no name, so not even a kill leaves it behind, and a key that only
 * this process knows, since the bytes may be meant for an encrypted database.
 */
export class Spool {
  readonly #key = randomBytes(32);
  readonly #unusable: (cause: Error) => void;
  #descriptor: number | undefined;
  #size = 0;
  #state: "open" | "full" | "closed" = "open";

  /** `unusable` is told why, if the bytes have to stay in memory. */
  constructor(unusable: (cause: Error) => void) {
    this.#unusable = unusable;
  }

  /** It does not wait, so the socket cannot run ahead of the disk. */
  append(bytes: Uint8Array): Piece {
    if (this.#state !== "open") return bytes;
    const position = this.#size;
    try {
      this.#descriptor ??= openUnnamed();
      const encrypted = this.#crypt(bytes, position);
      for (let written = 0; written < bytes.length;)
        written += writeSync(this.#descriptor, encrypted, written, undefined, position + written);
    } catch (error) {
      this.#state = "full";
      this.#unusable(error as Error);
      return bytes;
    }
    this.#size += bytes.length;
    return { position, length: bytes.length };
  }

  /** The pieces, joined. */
  read(pieces: readonly Piece[]): Uint8Array {
    if (this.#state === "closed") throw new Error("An upload was read after its request had ended.");
    const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
    let offset = 0;
    for (const piece of pieces) {
      const place = whole.subarray(offset, (offset += piece.length));
      place.set(piece instanceof Uint8Array ? piece : this.#readInto(place, piece.position));
    }
    return whole;
  }

  close(): void {
    if (this.#state !== "closed" && this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#state = "closed";
  }

  #readInto(buffer: Uint8Array, position: number): Uint8Array {
    if (readSync(this.#descriptor!, buffer, 0, buffer.length, position) < buffer.length)
      throw new Error("An upload's temporary file has been cut short.");
    return this.#crypt(buffer, position);
  }

  /** In counter mode, decrypting is the same as encrypting, and can start at any position. */
  #crypt(bytes: Uint8Array, position: number): Uint8Array {
    const counter = Buffer.alloc(CIPHER_BLOCK);
    counter.writeBigUInt64BE(BigInt(Math.floor(position / CIPHER_BLOCK)), 8);
    const cipher = createCipheriv("aes-256-ctr", this.#key, counter);
    cipher.update(new Uint8Array(position % CIPHER_BLOCK));
    return cipher.update(bytes);
  }
}

function openUnnamed(): number {
  const path = join(tmpdir(), `sdlite-upload-${randomUUID()}`);
  const descriptor = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return descriptor;
}
