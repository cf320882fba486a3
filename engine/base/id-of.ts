import { memoize } from "./memoize.ts";

let count = 0;

/** A short name for a part of the model, for the names of cached statements. */
export const idOf: (part: object) => string = memoize(() => `#${++count}`);

export function idsOf(parts: Iterable<object>): string {
  let ids = "";
  for (const part of parts) ids += idOf(part);
  return ids;
}
