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

/** The ways to spell one text. Both lists have an entry for each place in its folded form. */
export interface Spellings extends SpellingOrder {
  readonly text: string;
  /** The characters that can stand there, in order. */
  readonly choices: readonly (readonly Spelling[])[];
  /** The first spelling of the rest of the text. */
  readonly firsts: readonly string[];
}

/** The characters whose folded forms start with the same one. Those that are `longer` go on, as "ß" does after "s". */
interface Starts {
  readonly all: readonly Spelling[];
  readonly single: readonly Spelling[];
  readonly longer: readonly Spelling[];
}

const BLOCK = 128;
/** The alphabets lie below this, and the many ideographs above. */
const KEPT_CODES = 0x3400;
const LAST_CASED_PLANE_END = 0x20000;

let cased: Map<number, Spelling[]> | undefined;
/** By code point, without `nocase` and with it. */
const starts = [new Map<number, Starts>(), new Map<number, Starts>()];
/** A walk asks about one text many times over. */
let last: Spellings | undefined;

/**
 * Of the texts that equal `text` when case is ignored, the first one after `after` in the order of code points, or
 * null if there is none. For "ab" they are "AB", "Ab", "aB" and "ab", so after "Az" comes "aB". An ordinary index can
 * thus be searched for all of them in a few steps, however many there are. Where `after` is itself one of them, it gives
 * that with U+0001 added.
 */
export function nextSpelling(text: string, after: string, order: SpellingOrder): string | null {
  if (last?.text !== text || last.nocase !== order.nocase || last.prefix !== order.prefix)
    last = spellingsOf(text, order);
  return spellingAfter(last, after);
}

/** The same, for a caller that asks about many texts in turn. */
export function spellingAfter({ choices, firsts, nocase, prefix }: Spellings, after: string): string | null {
  // Follows `after` for as long as it spells the text, and notes the last place where a later character would too.
  let [length, at, turnLength, turnAt] = [0, 0, 0, 0];
  let instead: Spelling | undefined;
  while (at < choices.length) {
    if (length === after.length) return after + firsts[at]!;
    const found = after.codePointAt(length)!;
    const code = nocase && isCapital(found) ? found + 32 : found;
    let same: Spelling | undefined;
    for (const spelling of choices[at]!) {
      if (spelling.code === code) same = spelling;
      if (spelling.code <= code) continue;
      turnLength = length;
      turnAt = at + spelling.folded.length;
      instead = spelling;
      break;
    }
    if (!same) break;
    length += same.text.length;
    at += same.folded.length;
  }
  // Text holds no U+0000, so nothing lies between these two.
  if (at >= choices.length && (prefix || length === after.length)) return `${after}\u0001`;
  return instead ? after.slice(0, turnLength) + instead.text + (firsts[turnAt] ?? "") : null;
}

export function spellingsOf(text: string, order: SpellingOrder): Spellings {
  const wanted = foldCase(text);
  const choices = new Array<readonly Spelling[]>(wanted.length);
  const firsts = new Array<string>(wanted.length);
  for (let at = wanted.length - 1; at >= 0; at--) {
    const first = (choices[at] = choicesAt(wanted, at, order))[0];
    firsts[at] = first ? first.text + (firsts[at + first.folded.length] ?? "") : "";
  }
  return { text, nocase: order.nocase, prefix: order.prefix, choices, firsts };
}

function isCapital(code: number): boolean {
  return code >= 65 && code <= 90;
}

/** The characters that can stand at one place of a folded text, in order. */
function choicesAt(wanted: string, at: number, { nocase, prefix }: SpellingOrder): readonly Spelling[] {
  const { all, single, longer } = startingWith(wanted.codePointAt(at)!, nocase);
  const fits = ({ folded }: Spelling): boolean =>
    wanted.startsWith(folded, at) || (prefix && folded.startsWith(wanted.slice(at)));
  return longer.length > 0 && longer.some(fits) ? all.filter(fits) : single;
}

function startingWith(code: number, nocase: boolean): Starts {
  const known = starts[Number(nocase)]!;
  let found = known.get(code);
  if (found) return found;
  const spellings = (cased ??= findCased()).get(code) ?? [spellingOf(code)];
  const all = spellings.filter((each) => !(nocase && isCapital(each.code)));
  const isSingle = ({ folded }: Spelling): boolean => folded === String.fromCodePoint(code);
  found = { all, single: all.filter(isSingle), longer: all.filter((each) => !isSingle(each)) };
  if (code < KEPT_CODES) known.set(code, found);
  return found;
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
