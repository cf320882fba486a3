/** The cache's series in /metrics. */
export async function cacheCounts(engine, names = ["hits_total", "misses_total", "results"]) {
  const text = await (await engine.fetch("http://localhost/metrics")).text();
  const valueOf = (name) => Number(new RegExp(`^sdlite_cache_${name} (\\d+)`, "m").exec(text)[1]);
  return Object.fromEntries(names.map((name) => [name.replace("_total", ""), valueOf(name)]));
}

/** Asks often enough for the answer to be kept and used, and then until `enough` says so. */
export async function repeated(ask, enough = () => true) {
  for (let count = 0; count < 4 || !(await enough()); count++) {
    if (count > 20_000) throw new Error("The cache was never used.");
    await ask();
  }
}
