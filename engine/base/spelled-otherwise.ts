import type { Awaitable } from "./awaitable.ts";
import { spellingAfter, spellingsOf, type Spellings } from "./next-spelling.ts";

/** For each bound, the first entry of a `nocase` index that is not before it, or null if there is none. */
export type Seek = (bounds: readonly string[]) => Awaitable<readonly (string | null)[]>;

/** Texts whose next steps are so close together that one seek serves them all. */
interface Party {
  readonly texts: Spellings[];
  /** What their bounds start with. */
  bound: string;
}

const MAX_ROUNDS = 50;
const ORDER = { nocase: true, prefix: false };

/**
 * Those of some texts that an index may also hold in another case. It may give too many, never too few. The texts
 * step through the index together, as `nextSpelling` describes, so each round is one statement for all of them.
 */
export async function spelledOtherwise(texts: Iterable<string>, seek: Seek): Promise<Set<string>> {
  const doubtful = new Set<string>();
  let parties = new Map<string, Party>();

  function advance(spellings: Spellings, entry: string): void {
    const bound = spellingAfter(spellings, entry === spellings.text ? `${entry}\u0001` : entry);
    // An entry that is not UTF-8 reads as another text, so it does not tell where the index goes on.
    if (bound?.endsWith("\u0001") || entry.includes("\ufffd")) return void doubtful.add(spellings.text);
    if (bound === null) return;
    const name = bound.slice(0, sharedLength(bound, entry) + 2);
    const party = parties.get(name);
    if (!party) return void parties.set(name, { texts: [spellings], bound });
    party.texts.push(spellings);
    party.bound = bound.slice(0, sharedLength(bound, party.bound));
  }

  for (const text of texts) advance(spellingsOf(text, ORDER), "");
  for (let round = 0; parties.size > 0 && round < MAX_ROUNDS; round++) {
    const moving = [...parties.values()];
    const entries = await seek(moving.map(({ bound }) => bound));
    parties = new Map();
    for (const [at, entry] of entries.entries())
      if (entry !== null) for (const spellings of moving[at]!.texts) advance(spellings, entry);
  }
  for (const party of parties.values()) for (const { text } of party.texts) doubtful.add(text);
  return doubtful;
}

/** The length of what two texts start with, in whole characters. */
function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a.codePointAt(length) === b.codePointAt(length)) length++;
  return length;
}
