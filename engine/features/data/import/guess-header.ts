import type { Cell } from "./split-record.ts";

/** The most common number of cells among some records, and how many have it. */
export function usualWidth(records: readonly (readonly Cell[])[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const cells of records)
    if (cells.some(Boolean)) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  return { width, count };
}

/** With no fields to look for, the header is the first record that is as wide as most, and mostly filled. */
export function likelyHeader(records: readonly (readonly Cell[])[]): number {
  const { width } = usualWidth(records);
  const filled = records.map((cells) => (cells.length >= width ? cells.filter(Boolean).length : 0));
  const most = Math.max(...filled);
  // The first column may be one of row numbers, which has no name.
  const index = filled.findIndex((count, at) => count > 0 && count + Number(!records[at]![0]) > most / 2);
  return Math.max(index, 0);
}
