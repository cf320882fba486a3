import fc from "fast-check";

/** Runs a check on many seeded sources of chance. SEED and RUNS choose other and more cases. */
export function forManySeeds(runs, check) {
  const options = {
    seed: Number(process.env.SEED ?? 7),
    numRuns: Number(process.env.RUNS ?? runs),
    endOnFailure: true,
    includeErrorInReport: true,
  };
  return fc.assert(fc.asyncProperty(fc.noBias(fc.infiniteStream(fc.nat())).map(chanceFrom), check), options);
}

function chanceFrom(numbers) {
  const below = (bound) => numbers.next().value % bound;
  return {
    below,
    oneIn: (odds) => below(odds) === 0,
    pick: (items) => items[below(items.length)],
    some: (items, odds = 2) => items.filter(() => below(odds) === 0),
    upTo: (most, make) => Array.from({ length: below(most + 1) }, (_, index) => make(index)),
  };
}
