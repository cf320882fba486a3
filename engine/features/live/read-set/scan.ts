import type { Column } from "../../../../schema/model.ts";
import type { Operand } from "../../../plan/bindings.ts";
import type { Filter } from "../../../plan/plan.ts";
import type { Keyed, Keys } from "./key-lookups.ts";
import { rangeRegion, valuesRegion, intersection, type Region } from "./region.ts";
import { ownColumn } from "./selectivity.ts";

export const EVERY_ROW: Operand<Region> = () => true;

/** A place where a plan reads a table. It becomes a `Read` once the values are bound and the keys are looked up. */
export interface Scan {
  readonly table: string;
  /** Undefined for all of them. */
  columns: Set<string> | undefined;
  /** Those that are used for more than to be shown. */
  readonly deciding?: Set<string>;
  region: Operand<Region>;
}

/** The rows that a filter, a term or an output is computed for. */
export interface RowsAtHand {
  /** Absent for groups and for the items of a list, which are no table's rows. */
  readonly scan?: Scan;
  /** At least the values that the columns have in these rows, where that can be found. */
  keys(columns: readonly Column[]): Keys | undefined;
}

export const UNKNOWN_ROWS: RowsAtHand = { keys: () => undefined };

export function use({ scan }: RowsAtHand, columns: readonly Column[]): void {
  for (const { name } of columns) {
    scan?.columns?.add(name);
    scan?.deciding?.add(name);
  }
}

/** Notes a column whose value goes into the result, and has no say in which rows are read. */
export function show({ scan }: RowsAtHand, { name }: Column): void {
  scan?.columns?.add(name);
}

/** Leaves a scan only the rows that also lie in another region. */
export function narrow(scan: Scan, other: Operand<Region>): void {
  const { region } = scan;
  scan.region = (bindings) => intersection([region(bindings), other(bindings)]);
}

export function keyed(columns: readonly Column[], keys: Keys | undefined): Keyed | undefined {
  return keys && { columns, keys };
}

/** Each column is taken alone, so a key of several gives more rows than it must. */
export function keyedRegion(rows: Keyed | undefined): Operand<Region> {
  if (!rows) return EVERY_ROW;
  return (bindings) => {
    const tuples = rows.keys(bindings);
    const at = (index: number): unknown[] => tuples!.map((tuple) => tuple[index]);
    return !tuples || intersection(rows.columns.map((column, index) => valuesRegion(column, at(index))));
  };
}

export function testRegion(filter: Extract<Filter, { kind: "test" }>): Operand<Region> {
  const { term, test, operand, ignoreCase } = filter;
  const column = ownColumn(term);
  if (!column) return EVERY_ROW;
  switch (test) {
    case "eq":
      return (bindings) => valuesRegion(column, [operand(bindings)]);
    case "in":
      return (bindings) => valuesRegion(column, operand(bindings) as unknown[]);
    case "gt":
    case "gte":
      return ignoreCase ? EVERY_ROW : (bindings) => rangeRegion(column, "low", operand(bindings));
    case "lt":
    case "lte":
      return ignoreCase ? EVERY_ROW : (bindings) => rangeRegion(column, "high", operand(bindings));
    case "contains":
    case "startsWith":
    case "endsWith":
    case "like":
      return EVERY_ROW;
  }
}

/** A part of a plan, if it has only these properties. A new one then cannot compile until it has been thought of. */
export type Only<Part, Known extends keyof Part> = keyof Part extends Known ? Part : never;
