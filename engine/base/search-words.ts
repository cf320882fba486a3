import { EngineError } from "./engine-error.ts";

// What search takes for a word. PostgreSQL repeats these steps in SQL, from the same tables, so that the same rows match.
// Indexes hold the result: a change here needs a new `WORD_FORM`.

/** Recorded with each search index, so that one made in another way is made again. */
export const WORD_FORM = 2;

// Each of these is the inside of a regular expression's brackets.

/** Accents, the vowel points of Hebrew, Arabic and Syriac, and marks that only shape text. They are dropped. */
export const ACCENTS: string = [
  "\u00ad\u0300-\u036f\u0483-\u0489\u1ab0-\u1aff\u1dc0-\u1dff\u200d\u20d0-\u20ff\ufe00-\ufe0f\ufe20-\ufe2f\u{e0100}-\u{e01ef}",
  "\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7",
  "\u0610-\u061a\u0640\u064b-\u065f\u0670\u06d6-\u06dc\u06df-\u06e8\u06ea-\u06ed\u08ca-\u08ff",
  "\u0711\u0730-\u074a",
].join("");

/** The scripts that put no space between words: Thai, Lao, Burmese and Khmer; kana; Han. */
export const UNSPACED: string = [
  "\u0e01-\u0e3a\u0e40-\u0e4e\u0e81-\u0ece\u1000-\u103f\u1050-\u108f\u1780-\u17d3",
  "\u3041-\u309f\u30a1-\u30fa\u30fc-\u30ff\u31f0-\u31ff",
  "\u3005-\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\u{20000}-\u{3347f}",
].join("");

/** What belongs to a word besides letters and digits: the vowel signs of India's scripts, Thaana and Tibetan. */
export const VOWEL_SIGNS = "\u07a6-\u07b0\u0900-\u0963\u0971-\u09f1\u0a01-\u0df3\u0f71-\u0fbc";

/** Small letters that Unicode does not take apart into a plain letter and an accent. */
export const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ...{ ß: "ss", æ: "ae", œ: "oe", þ: "th", ð: "d", đ: "d", ħ: "h", ł: "l", ø: "o", ŧ: "t", ŋ: "n", ə: "e" },
  ...{ ƀ: "b", ɓ: "b", ɗ: "d", ɖ: "d", ƒ: "f", ǥ: "g", ɨ: "i", ƙ: "k", ɍ: "r", ʉ: "u", ƴ: "y", ƶ: "z" },
  ...{ ς: "σ", ґ: "г", "\u02bb": " ", "\u02bc": " " },
  // Arabic's forms of alef, yeh, kaf and heh.
  ...{ "\u0671": "\u0627", "\u0649": "\u064a", "\u06cc": "\u064a", "\u06a9": "\u0643", "\u0629": "\u0647" },
};

/** Only so many characters of a word count, since PostgreSQL's index refuses a word of 2 kB. */
export const LONGEST_WORD = 100;

const NOT_ASCII = /[^\0-\x7f]/;
/** Each word is a look-up of all that start with it, and the database cannot be stopped between them. */
const MAX_SEARCH_WORDS = 500;
const MAX_SEARCH_LENGTH = 50_000;

/* eslint-disable no-misleading-character-class -- each mark is meant by itself */
const ACCENT = new RegExp(`[${ACCENTS}]`, "gu");
const ODD_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join("")}]`, "gu");
const RUN = new RegExp(`[${UNSPACED}]+|(?:(?![${UNSPACED}])[\\p{L}\\p{Nd}${VOWEL_SIGNS}])+`, "gu");
/* eslint-enable no-misleading-character-class */
const IS_UNSPACED = new RegExp(`^[${UNSPACED}]`, "u");

/**
 * A text's words as an index holds them, with single spaces between. Where a script has no spaces, any character may
 * start a word, so each pair of neighbours counts as one: "Café 北京市" gives "cafe 北 北京 京市 市".
 */
export function indexedWords(text: string): string {
  return runsOf(text)
    .map((run) => (IS_UNSPACED.test(run) ? pairs(["", ...run, ""]) : shortened(run)))
    .join(" ");
}

/** What a search asks for. A text matches if each of these stands in its `indexedWords`, at the start of a word. */
export function searchTerms(search: string): string[] {
  if (search.length > MAX_SEARCH_LENGTH) throw tooLong();
  const terms = runsOf(search).map((run) =>
    IS_UNSPACED.test(run) ? pairs([...run]) || run : shortened(run),
  );
  const different = [...new Set(terms)];
  if (different.join(" ").split(" ").length > MAX_SEARCH_WORDS) throw tooLong();
  return different;
}

function tooLong(): EngineError {
  return new EngineError(
    "LIMIT_EXCEEDED",
    `A search has more than ${MAX_SEARCH_WORDS} different words, or ${MAX_SEARCH_LENGTH} characters. Shorten it.`,
  );
}

/**
 * How well some `indexedWords` match: lower is better, and 0 is no match. As in BM25, each further match counts for
 * less, and a match counts for more in a short text. Unlike in BM25, other rows play no part.
 */
export function rankOf(words: string, terms: readonly string[]): number {
  const spaced = ` ${words}`;
  let matches = 0;
  for (const term of terms) {
    const count = occurrences(spaced, ` ${term}`);
    if (count === 0) return 0;
    matches += count;
  }
  return -Math.floor((20e9 * matches) / (20 * matches + 6 + occurrences(spaced, " ")));
}

function runsOf(text: string): string[] {
  if (!NOT_ASCII.test(text)) return text.toLowerCase().match(/[a-z\d]+/g) ?? [];
  const bare = text.normalize("NFKD").replace(ACCENT, "").toUpperCase().toLowerCase();
  return (
    bare
      .replace(ODD_LETTER, (letter) => PLAIN_LETTERS[letter]!)
      .normalize("NFC")
      .match(RUN) ?? []
  );
}

function pairs(characters: readonly string[]): string {
  return characters
    .slice(1)
    .map((second, at) => characters[at]! + second)
    .join(" ");
}

function shortened(word: string): string {
  return word.length > LONGEST_WORD ? [...word].slice(0, LONGEST_WORD).join("") : word;
}

function occurrences(text: string, part: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) count++;
  return count;
}
