/** SQLite reads JSON 1,000 levels deep. The rest is for the lists and embedded objects that may hold a value. */
const MAX_DEPTH = 900;

/** A deeper value could be stored, and would then fail every query that reads its field. */
export function parseJson(value: unknown): unknown {
  if (isDeeperThan(MAX_DEPTH, value))
    throw new TypeError(`JSON cannot be nested more than ${MAX_DEPTH} levels deep.`);
  return value;
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner));
}
