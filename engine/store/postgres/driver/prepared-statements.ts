const MAX_STATEMENTS = 500;
const MAX_TOTAL_LENGTH = 1_000_000;

export interface Prepared {
  readonly name: string;
  readonly text: string;
  /** The types of its columns. */
  types: readonly number[];
  /** Whether it has run to its end, so that the server surely has it. */
  proven: boolean;
}

/** The statements that one connection has prepared. Each plan takes the server's memory, so the oldest go. */
export class PreparedStatements {
  readonly #byText = new Map<string, Prepared>();
  readonly #stale: string[] = [];
  #length = 0;
  #count = 0;

  find(text: string): Prepared | undefined {
    return this.#byText.get(text);
  }

  add(text: string): Prepared {
    for (const oldest of this.#byText.values()) {
      if (this.#byText.size < MAX_STATEMENTS && this.#length <= MAX_TOTAL_LENGTH) break;
      this.drop(oldest);
    }
    const prepared = { name: `s${++this.#count}`, text, types: [], proven: false };
    this.#byText.set(text, prepared);
    this.#length += text.length;
    return prepared;
  }

  drop(prepared: Prepared): void {
    if (this.#byText.get(prepared.text) !== prepared) return;
    this.#byText.delete(prepared.text);
    this.#length -= prepared.text.length;
    this.#stale.push(prepared.name);
  }

  /** The names that the server has yet to be told to forget. */
  takeStale(): string[] {
    return this.#stale.splice(0);
  }
}
