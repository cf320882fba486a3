import { hashText } from "../../base/hash-text.ts";

const SLOTS = 8192;

/** Remembers texts by a hash alone, in fixed space. It may forget one, and very rarely mistakes one for another. */
export class SeenTexts {
  readonly #hashes = new Int32Array(SLOTS);

  /** Notes a text, and says whether it was noted before. */
  again(text: string): boolean {
    const hash = hashText(text);
    const slot = (hash >>> 0) % SLOTS;
    const seen = this.#hashes[slot] === hash;
    this.#hashes[slot] = hash;
    return seen;
  }
}
