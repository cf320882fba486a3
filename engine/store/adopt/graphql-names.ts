/**
 * The nearest GraphQL name: accents and spaces are dropped, and other characters that it cannot hold become `_`.
 * `fallback` stands for a text of which nothing would be left.
 */
export function graphqlName(text: string, fallback: string): string {
  const name = text
    .normalize("NFKD")
    .replaceAll("ß", "ss")
    .replace(/[\p{M}\s]/gu, "")
    .replace(/\W+/g, "_")
    .replace(/^(?=\d)|^__+/, "_");
  return /[^_]/.test(name) ? name : fallback;
}

/** Hands out names of which no two differ only in case. */
export class Namespace {
  readonly #taken = new Set<string>();

  /** The first of the wishes that is free, else the last with a number. */
  claim(...wishes: string[]): string {
    const isFree = (name: string): boolean => !this.#taken.has(name.toLowerCase());
    let name = wishes.find(isFree);
    for (let number = 2; name === undefined; number++)
      name = [`${wishes.at(-1)!.replace(/_+$/, "")}_${number}`].find(isFree);
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
