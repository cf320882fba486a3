/** A sentence that offers the closest of the candidates, or nothing where none is close. */
export function didYouMean(wanted: string, candidates: Iterable<string>): string {
  const best = closest(wanted, candidates, Math.floor(wanted.length * 0.4));
  return best === undefined ? "" : ` Did you mean \`${best}\`?`;
}

/** The candidate that the fewest edits reach, letter case aside, if no more than `limit` do. */
export function closest(wanted: string, candidates: Iterable<string>, limit: number): string | undefined {
  let best: string | undefined;
  let bestDistance = limit + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - wanted.length) >= bestDistance) continue;
    const distance = editDistance(wanted.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** Swapping two neighbours counts as one edit. */
function editDistance(from: string, to: string): number {
  let earlier: number[] = [];
  let previous = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < to.length; j++) {
      const swapped = i > 0 && j > 0 && from[i] === to[j - 1] && from[i - 1] === to[j];
      const replaced = swapped ? earlier[j - 1]! + 1 : previous[j]! + (from[i] === to[j] ? 0 : 1);
      row.push(Math.min(row[j]! + 1, previous[j + 1]! + 1, replaced));
    }
    [earlier, previous] = [previous, row];
  }
  return previous[to.length]!;
}
