const SLOTS = 8192;

/** Remembers texts by a hash alone, in fixed space. It may forget one, and very rarely mistakes one for another. */
export class SeenTexts {
  readonly #hashes = new Int32Array(SLOTS);

  /** Notes a text, and says whether it was noted before. */
  again(text: string): boolean {
    // FNV-1a
    let hash = 0x811c9dc5 | 0;
    for (let index = 0; index < text.length; index++)
      hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
    const slot = (hash >>> 0) % SLOTS;
    const seen = this.#hashes[slot] === hash;
    this.#hashes[slot] = hash;
    return seen;
  }
}
