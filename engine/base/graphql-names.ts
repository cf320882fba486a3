/** Gives the nearest GraphQL name. `fallback` stands for a text of which nothing would be left. */
export type NameSpeller = (text: string, fallback: string) => string;

const OTHER_LETTERS = /[^\P{L}a-zA-Z][^\0-\x7f]*/gu;

/**
 * Accents and spaces are dropped, other scripts are transliterated, and what a name still cannot hold becomes `_`. The
 * tables for transliteration are loaded only if one of `texts` needs them.
 */
export async function nameSpeller(texts: readonly string[]): Promise<NameSpeller> {
  const isLatin = (text: string): boolean => withoutAccents(text).search(OTHER_LETTERS) < 0;
  const toAscii = texts.every(isLatin) ? undefined : (await import("any-ascii")).default;
  return (text, fallback) => {
    const latin =
      isLatin(text) || !toAscii
        ? text
        : text.normalize().replace(OTHER_LETTERS, toAscii).replace(/['`]/g, "");
    return latinName(latin, fallback);
  };
}

/** The same with no transliteration, so that a name in another script is its fallback. */
export function latinName(text: string, fallback: string): string {
  const name = withoutAccents(text)
    .replace(/\s/g, "")
    .replace(/\W+/g, "_")
    .replace(/^(?=\d)|^__+/, "_");
  return /[^_]/.test(name) ? name : fallback;
}

function withoutAccents(text: string): string {
  return text.normalize("NFKD").replaceAll("ß", "ss").replace(/\p{M}/gu, "");
}

/** Hands out names of which no two differ only in case. */
export class DistinctNames {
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
