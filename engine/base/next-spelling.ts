import { foldCase } from "../../schema/scalars/canonical.ts";

/** A character, and what it folds to. */
interface Spelling {
  readonly code: number;
  readonly text: string;
  readonly folded: string;
}

export interface SpellingOrder {
  /** Whether ASCII capitals sort as, and equal, their small letters, as in SQLite's `nocase`. */
  readonly nocase: boolean;
  /** Whether the text is only the start of those that are wanted. */
  readonly prefix: boolean;
}

const BLOCK = 128;
const LAST_CASED_PLANE_END = 0x20000;

let cased: Map<number, Spelling[]> | undefined;
/** A walk asks about one text many times over. */
let last = { text: "", folded: "" };

/**
 * Of the texts that equal `text` when case is ignored, the first one after `after` in the order of code points, or
 * null if there is none. For "ab" they are "AB", "Ab", "aB" and "ab", so after "Az" comes "aB". An ordinary index can
 * thus be searched for all of them in a few steps, however many there are.
 */
export function nextSpelling(text: string, after: string, { nocase, prefix }: SpellingOrder): string | null {
  if (text !== last.text) last = { text, folded: foldCase(text) };
  const wanted = last.folded;
  const fits = ({ code, folded }: Spelling, at: number): boolean =>
    !(nocase && isCapital(code)) &&
    (folded.length === 1 || wanted.startsWith(folded, at) || (prefix && folded.startsWith(wanted.slice(at))));

  function completed(start: string, at: number): string {
    while (at < wanted.length) {
      const first = spellingsAt(wanted, at).find((each) => fits(each, at));
      if (!first) break;
      start += first.text;
      at += first.folded.length;
    }
    return start;
  }

  // Follows `after` for as long as it spells the text, and notes the last place where a later character would too.
  let turn: { length: number; at: number } | undefined;
  let instead: Spelling | undefined;
  let [length, at] = [0, 0];
  while (at < wanted.length) {
    if (length === after.length) return completed(after, at);
    const found = after.codePointAt(length)!;
    const code = nocase && isCapital(found) ? found + 32 : found;
    let same: Spelling | undefined;
    for (const spelling of spellingsAt(wanted, at)) {
      if (spelling.code < code || !fits(spelling, at)) continue;
      if (spelling.code === code) same = spelling;
      else {
        turn = { length, at };
        instead = spelling;
        break;
      }
    }
    if (!same) break;
    length += same.text.length;
    at += same.folded.length;
  }
  // Text holds no U+0000, so nothing lies between these two.
  if (prefix && at >= wanted.length) return `${after}\u0001`;
  return turn && instead
    ? completed(after.slice(0, turn.length) + instead.text, turn.at + instead.folded.length)
    : null;
}

function isCapital(code: number): boolean {
  return code >= 65 && code <= 90;
}

/** The characters whose folded form starts with the one at this place, in order. */
function spellingsAt(folded: string, at: number): readonly Spelling[] {
  const code = folded.codePointAt(at)!;
  return (cased ??= findCased()).get(code) ?? [spellingOf(code)];
}

function spellingOf(code: number): Spelling {
  const text = String.fromCodePoint(code);
  return { code, text, folded: code < BLOCK && !isCapital(code) ? text : foldCase(text) };
}

function findCased(): Map<number, Spelling[]> {
  const found = new Map(Array.from({ length: BLOCK }, (_, code) => [code, [spellingOf(code)]]));
  const codes = new Array<number>(BLOCK);
  for (let start = 0; start < LAST_CASED_PLANE_END; start += BLOCK) {
    for (let at = 0; at < BLOCK; at++) codes[at] = start + at;
    const block = String.fromCodePoint(...codes);
    if (foldCase(block) === block) continue;

    for (const spelling of codes.map(spellingOf).filter(({ text, folded }) => text !== folded)) {
      const first = spelling.folded.codePointAt(0)!;
      const others = found.get(first) ?? [spellingOf(first)];
      found.set(
        first,
        [...others, spelling].sort((a, b) => a.code - b.code),
      );
    }
  }
  return found;
}
