/** Remembers texts by a hash alone, in fixed space. It may forget one, and very rarely mistakes one for another. */
export class SeenTexts {
  readonly #hashes: Int32Array;

  constructor(slots = 8192) {
    this.#hashes = new Int32Array(slots);
  }

  /** Notes a text, and says whether it was noted before. */
  again(text: string): boolean {
    // FNV-1a
    let hash = 0x811c9dc5 | 0;
    for (let index = 0; index < text.length; index++)
      hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
    const slot = (hash >>> 0) % this.#hashes.length;
    const seen = this.#hashes[slot] === hash;
    this.#hashes[slot] = hash;
    return seen;
  }
}
