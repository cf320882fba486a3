/** Names that must differ by more than letter case, as those of tables and of a table's columns must. */
export class NameSpace {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set([...taken].map((name) => name.toLowerCase()));
  }

  /** The name that is wanted, with a `_` added for as long as it is taken. */
  claim(wanted: string): string {
    let name = wanted;
    while (this.#taken.has(name.toLowerCase())) name += "_";
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
