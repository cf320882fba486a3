// SQLite's own searches take the text's length times the pattern's, and cannot be stopped meanwhile.

const ANY_CHARACTER = -1;
const STEPS_BETWEEN_CHECKS = 1_000_000;

type Characters = ArrayLike<number>;

/** Whether a text has a part, in time that is linear in their lengths. */
export function contains(text: string, part: string): boolean {
  return part.length <= text.length && findLiteral(charactersOf(text), charactersOf(part), 0) !== -1;
}

/**
 * Whether a text matches a `like` pattern. It takes linear time, but for runs with a `_` between two `%`. There it
 * calls `inTime` as it goes, which may throw.
 */
export function isLike(text: string, pattern: string, inTime: () => void): boolean {
  const characters = charactersOf(text);
  const [first, ...runs] = runsOf(pattern) as [number[], ...number[][]];
  const last = runs.pop();
  if (!matchesAt(characters, first, 0)) return false;
  if (!last) return characters.length === first.length;

  // The earliest place for each run leaves the most room for those after it.
  let position = first.length;
  for (const run of runs) {
    const found = run.includes(ANY_CHARACTER)
      ? findWithGaps(characters, run, position, inTime)
      : findLiteral(characters, run, position);
    if (found === -1) return false;
    position = found + run.length;
  }
  const start = characters.length - last.length;
  return start >= position && matchesAt(characters, last, start);
}

function charactersOf(text: string): Int32Array {
  const characters = new Int32Array(text.length);
  let count = 0;
  for (let index = 0; index < text.length; index++) {
    if ((characters[count++] = text.codePointAt(index)!) > 0xffff) index++;
  }
  return characters.subarray(0, count);
}

/** What stands before, between and after the pattern's `%` signs. */
function runsOf(pattern: string): number[][] {
  const runs: number[][] = [[]];
  for (const [match, escaped] of pattern.matchAll(/\\(.)|%+|./gsu)) {
    if (match.startsWith("%")) runs.push([]);
    else runs.at(-1)!.push(match === "_" ? ANY_CHARACTER : (escaped ?? match).codePointAt(0)!);
  }
  return runs;
}

function matchesAt(text: Characters, run: readonly number[], start: number): boolean {
  if (start + run.length > text.length) return false;
  return run.every((character, index) => character === ANY_CHARACTER || character === text[start + index]);
}

/** Knuth, Morris and Pratt's search. `borders[n]` is how much still matches when the match fails after `n + 1`. */
function findLiteral(text: Characters, run: Characters, from: number): number {
  if (run.length === 0) return from;
  const borders = new Int32Array(run.length);
  function extended(matched: number, next: number): number {
    while (matched > 0 && run[matched] !== next) matched = borders[matched - 1]!;
    return run[matched] === next ? matched + 1 : 0;
  }
  for (let index = 1; index < run.length; index++)
    borders[index] = extended(borders[index - 1]!, run[index]!);
  for (let index = from, matched = 0; index < text.length; index++) {
    matched = extended(matched, text[index]!);
    if (matched === run.length) return index + 1 - matched;
  }
  return -1;
}

function findWithGaps(text: Characters, run: readonly number[], from: number, inTime: () => void): number {
  const startsBetweenChecks = Math.ceil(STEPS_BETWEEN_CHECKS / run.length);
  for (let start = from; start + run.length <= text.length; start++) {
    if (matchesAt(text, run, start)) return start;
    if (start % startsBetweenChecks === 0) inTime();
  }
  return -1;
}
