import type { Column } from "../../../../schema/model.ts";
import type { RowImage } from "../../../store/feed.ts";
import { MAX_KEYS } from "./key-lookups.ts";
import { SCALES, type Point, type Scale } from "./points.ts";

/** Some of a table's rows, told by their own values. It holds all the rows that it stands for, and may hold more. */
export type Region =
  boolean | { readonly kind: "and" | "or"; readonly regions: readonly Region[] } | Values | Range;

interface OnColumn {
  readonly column: string;
  readonly scale: Scale;
}

export interface Values extends OnColumn {
  readonly kind: "values";
  readonly points: ReadonlySet<Point | null>;
}

/** Both ends are included. An absent one is open. */
export interface Range extends OnColumn {
  readonly kind: "range";
  readonly low: Point | undefined;
  readonly high: Point | undefined;
}

function scaleOf({ storage, path }: Column): Scale | undefined {
  return path?.length ? undefined : SCALES[storage];
}

/** The rows whose column holds one of the values, of which one may be null. */
export function valuesRegion(column: Column, values: readonly unknown[]): Region {
  const scale = scaleOf(column);
  if (!scale || values.length > MAX_KEYS) return true;
  const points = new Set<Point | null>();
  for (const value of values) {
    const point = value === null ? null : scale.identify(value);
    if (point === undefined) return true;
    points.add(point);
  }
  return points.size > 0 && { kind: "values", column: column.name, scale, points };
}

/** The rows whose column holds at least (`low`) or at most (`high`) a value. */
export function rangeRegion(column: Column, end: "low" | "high", value: unknown): Region {
  const scale = scaleOf(column);
  // A UUID is ordered by its canonical form, and kept as it was spelled.
  const point = value === null || column.form === "uuid" ? undefined : scale?.rank(value);
  if (!scale || point === undefined) return true;
  return { kind: "range", column: column.name, scale, low: undefined, high: undefined, [end]: point };
}

export function intersection(parts: readonly Region[]): Region {
  const regions: Region[] = [];
  for (const part of parts.flatMap((each) => partsOf(each, "and"))) {
    if (part === false) return false;
    if (part === true) continue;
    const at = part.kind === "range" ? regions.findIndex((other) => closes(other, part)) : -1;
    if (at === -1) regions.push(part);
    else regions[at] = closed(regions[at] as Range, part as Range);
  }
  return regions.length > 1 ? { kind: "and", regions } : (regions[0] ?? true);
}

export function union(parts: readonly Region[]): Region {
  const regions = parts.flatMap((each) => partsOf(each, "or")).filter((part) => part !== false);
  if (regions.includes(true)) return true;
  return regions.length > 1 ? { kind: "or", regions } : (regions[0] ?? false);
}

function partsOf(region: Region, kind: "and" | "or"): readonly Region[] {
  return typeof region === "object" && region.kind === kind ? region.regions : [region];
}

/** Whether two ranges are the two ends of one, as `gte` and `lt` on one field are. */
function closes(other: Region, range: Range): boolean {
  if (typeof other !== "object" || other.kind !== "range" || other.column !== range.column) return false;
  return (other.low ?? range.high) === undefined || (other.high ?? range.low) === undefined;
}

function closed(a: Range, b: Range): Range {
  return { ...a, low: a.low ?? b.low, high: a.high ?? b.high };
}

/** Whether the row may lie in the region. A value that the image lacks may be anything. */
export function mayHold(region: Region, row: RowImage): boolean {
  if (typeof region === "boolean") return region;
  switch (region.kind) {
    case "and":
      return region.regions.every((part) => mayHold(part, row));
    case "or":
      return region.regions.some((part) => mayHold(part, row));
    case "values":
      return pointsAt(row, region.column, region.scale.identify)?.some((at) => region.points.has(at)) ?? true;
    case "range": {
      const { column, scale, low, high } = region;
      const within = (at: Point | null): boolean => at !== null && at >= (low ?? at) && at <= (high ?? at);
      return pointsAt(row, column, scale.rank)?.some(within) ?? true;
    }
  }
}

/**
 * The points of a row's value, or undefined where they are unknown. There are several where the image has a list:
 * the values that a relation leads to.
 */
export function pointsAt(row: RowImage, column: string, place: Scale["rank"]): (Point | null)[] | undefined {
  if (!Object.hasOwn(row, column)) return undefined;
  const held = row[column];
  const points: (Point | null)[] = [];
  for (const value of Array.isArray(held) ? held : [held]) {
    const point = value === null ? null : place(value);
    if (point === undefined) return undefined;
    points.push(point);
  }
  return points;
}

/** How many points and ranges it is made of. */
export function sizeOf(region: Region): number {
  if (typeof region === "boolean") return 0;
  if (region.kind === "values") return region.points.size;
  return region.kind === "range" ? 1 : region.regions.reduce((sum, part) => sum + sizeOf(part), 0);
}
