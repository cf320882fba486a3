/** A sentence that offers the closest of the candidates, or nothing where none is close. */
export function didYouMean(wanted: string, candidates: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.floor(wanted.length * 0.4) + 1;
  for (const candidate of candidates) {
    const distance = editDistance(wanted.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best === undefined ? "" : ` Did you mean \`${best}\`?`;
}

function editDistance(from: string, to: string): number {
  let previous = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < to.length; j++) {
      row.push(Math.min(row[j]! + 1, previous[j + 1]! + 1, previous[j]! + (from[i] === to[j] ? 0 : 1)));
    }
    previous = row;
  }
  return previous[to.length]!;
}
