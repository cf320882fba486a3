import { EngineError } from "../base/engine-error.ts";

const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;
/** Each word is a look-up of all that start with it, and the database cannot be stopped between them. */
const MAX_WORDS = 256;

/** The different words of a search. */
export function searchWords(text: string): string[] {
  const words = new Set<string>();
  for (const [word] of text.matchAll(WORD)) {
    if (words.add(word).size > MAX_WORDS)
      throw new EngineError("LIMIT_EXCEEDED", `A search has more than ${MAX_WORDS} different words. Use fewer.`);
  }
  return [...words];
}
