import type { Counts } from "../features/data/load/loader.ts";

/** Such as `3 rows: 2 Post, 1 User`. */
export function describeCounts(counts: Counts): string {
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  const parts = Object.entries(counts).map(([name, count]) => `${count} ${name}`);
  return total === 0 ? "no rows" : `${total} ${total === 1 ? "row" : "rows"}: ${parts.join(", ")}`;
}
