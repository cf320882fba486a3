import { andThen, type Awaitable } from "../../../base/awaitable.ts";
import { EngineError } from "../../../base/engine-error.ts";
import { memoize } from "../../../base/memoize.ts";
import { isStackOverflow, textOf, type EncodedResult } from "../../../base/result.ts";
import type { Execution } from "../../../execute/context/execution.ts";
import type { QueryPlan } from "../../../execute/read/run-query.ts";
import { giving } from "../../../plan/bindings.ts";
import type { Planned } from "../../../plan/plan-cache.ts";
import { isAdopted, type Dialect } from "../../../sql/dialect.ts";
import type { Write } from "../../../store/feed.ts";
import { MAX_KEYS, type Tuples } from "./key-lookups.ts";
import { mayHold, sizeOf, type Region } from "./region.ts";
import { traceReads, type Trace } from "./trace.ts";

/** A plan that binds more values, or a read set that would take more bytes, goes by whole tables. */
const MAX_OPERANDS = 500;
const MAX_BYTES = 1024 * 1024;
/** Rough counts of what keeping and indexing take. */
const BYTES_OF_READ = 600;
const BYTES_OF_POINT = 100;

/** Some columns of some rows of a table. */
export interface Read {
  readonly table: string;
  /** Undefined for all of them. */
  readonly columns: ReadonlySet<string> | undefined;
  /** Those of them that may decide which rows are read. The others are only shown. Absent where any may. */
  readonly deciding?: ReadonlySet<string> | undefined;
  readonly region: Region;
}

export type Use = "any" | "deciding";

/**
 * What a result depends on. A write that touches none of it changes neither the result nor the read set. That holds
 * backwards in time too, so the two need not come from one snapshot, provided that every write since before the
 * first of them began is tested against it.
 */
export type ReadSet = readonly Read[] | "everything";

type PlannedQuery = Planned<QueryPlan>;

/** A hook may read any table, by `ctx.execute`, or the time. */
export function asksHooks({ holes, hookedTypes }: Planned<unknown>): boolean {
  return hookedTypes.length > 0 || holes.some(({ kind }) => kind === "resolver" || kind === "afterRead");
}

/** The read set that is known without reading anything. */
export function wholeTables(planned: PlannedQuery): ReadSet {
  if (asksHooks(planned)) return "everything";
  return [...planned.tables].map((table) => ({ table, columns: undefined, region: true }));
}

/** About the memory that a read set takes in an index. */
export function bytesOfReads(reads: ReadSet): number {
  if (reads === "everything") return 0;
  return reads.reduce((sum, { region }) => sum + BYTES_OF_READ + BYTES_OF_POINT * sizeOf(region), 0);
}

const tracesIn = memoize((dialect: Dialect) =>
  memoize((planned: PlannedQuery): Trace | null =>
    isAdopted(dialect) || asksHooks(planned) || planned.plan.statement.operands().length > MAX_OPERANDS
      ? null
      : traceReads(dialect, planned),
  ),
);

/** The narrowest read set that is sound. Undefined where a look-up fails, which is no reason to fail the query. */
export function readSetOf(execution: Execution, planned: PlannedQuery): Awaitable<ReadSet | undefined> {
  try {
    const reads = lookUp(execution, planned);
    return reads instanceof Promise ? reads.catch(() => undefined) : reads;
  } catch (error) {
    if (error instanceof EngineError || isStackOverflow(error)) return undefined;
    throw error;
  }
}

/** Finds the keys by which the plan goes from table to table. */
function lookUp({ runtime, bindings }: Execution, planned: PlannedQuery): Awaitable<ReadSet> {
  const { store } = runtime;
  const trace = tracesIn(store.dialect)(planned);
  if (!trace) return wholeTables(planned);

  const found: (Tuples | undefined)[] = [];
  const known = giving(bindings, found);
  function proceed({ lookups, reads }: Trace): Awaitable<ReadSet> {
    const lookup = lookups[found.length];
    if (!lookup) {
      const narrow = reads
        .map(({ table, columns, deciding, region }): Read => ({
          table,
          columns,
          deciding: columns && deciding,
          region: region(known),
        }))
        .filter(({ region }) => region !== false);
      return bytesOfReads(narrow) > MAX_BYTES ? wholeTables(planned) : narrow;
    }

    const from = lookup.from?.(known);
    if (lookup.from && !from?.length) {
      found.push(from);
      return proceed(trace!);
    }
    return andThen(store.value(lookup.statement, known), (text) => {
      const tuples = JSON.parse(textOf(text as EncodedResult["body"])) as Tuples;
      found.push(tuples.length > MAX_KEYS ? undefined : tuples.filter((tuple) => !tuple.includes(null)));
      return proceed(trace!);
    });
  }
  return proceed(trace);
}

/** `changed` is undefined where rows came or went. */
export function usesAny(read: Read, changed: Write["columns"], use: Use = "any"): boolean {
  const columns = (use === "deciding" && read.deciding) || read.columns;
  return !columns || !changed || changed.some((column) => columns.has(column));
}

export function touches({ table, columns, rows }: Write, reads: ReadSet): boolean {
  if (reads === "everything") return true;
  return reads.some(
    (read) =>
      read.table === table &&
      usesAny(read, columns) &&
      (rows?.some((row) => mayHold(read.region, row)) ?? true),
  );
}
