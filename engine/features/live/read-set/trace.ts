import type { Column } from "../../../../schema/model.ts";
import type { QueryPlan } from "../../../execute/read/run-query.ts";
import type { Operand } from "../../../plan/bindings.ts";
import { DIRECTIONS } from "../../../plan/direction.ts";
import type { Hole } from "../../../plan/hole.ts";
import type { Planned } from "../../../plan/plan-cache.ts";
import type { Output, Rows, Source, Summary, Term } from "../../../plan/plan.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { KeyLookups, type Lookup } from "./key-lookups.ts";
import { rangeRegion, union, valuesRegion, type Region } from "./region.ts";
import { EVERY_ROW, narrow, show, UNKNOWN_ROWS, use, type Only, type RowsAtHand, type Scan } from "./scan.ts";
import { ownColumn } from "./selectivity.ts";
import { traceFilter, traceOutward, traceRows, type Tracing } from "./trace-rows.ts";

/** How to find the read set of any run of one plan. */
export interface Trace {
  readonly lookups: readonly Lookup[];
  readonly reads: readonly Scan[];
}

interface PlanTracing extends Tracing {
  readonly holes: readonly Hole[];
  /** Set for an output that is a term's text, which rows may be ordered or grouped by. */
  readonly inTerm?: true;
}

export function traceReads(dialect: Dialect, { plan, holes, tables }: Planned<QueryPlan>): Trace {
  const tracing: PlanTracing = {
    holes,
    scans: [],
    lookups: new KeyLookups(dialect),
    term: (_, term, rows) => traceTerm(tracing, term, rows),
  };
  traceOutput(tracing, plan.output, UNKNOWN_ROWS);
  if (holes.some((hole) => !isTraced(hole)))
    for (const table of tables) tracing.scans.push({ table, columns: undefined, region: EVERY_ROW });
  return { lookups: tracing.lookups.list, reads: tracing.scans };
}

/** Whether all that filling the hole reads can be seen in the plan. */
function isTraced({ kind }: Hole): boolean {
  switch (kind) {
    case "failure":
    case "bytes":
    case "signedUrl":
    case "introspection":
    case "model":
    case "row":
      return true;
    case "resolver":
    case "afterRead":
    case "federation":
      return false;
  }
}

function traceOutput(tracing: PlanTracing, output: Output, rows: RowsAtHand): void {
  const all = (outputs: readonly Output[], within = rows): void =>
    outputs.forEach((each) => traceOutput(tracing, each, within));
  switch (output.kind) {
    case "constant":
    case "position":
      return;
    case "value":
      if (output.term.kind === "column" && !tracing.inTerm) return show(rows, output.term.column);
      return traceTerm(tracing, output.term, rows);
    case "object":
      return all(output.entries.map(([, value]) => value));
    case "array":
      return all(output.items);
    case "opaque":
      return all([output.output]);
    case "choice":
      traceFilter(tracing, output.filter, rows);
      return all([output.then, output.otherwise]);
    case "list":
    case "first":
      traceSources(tracing, output.rows, rows).forEach((inner, index) =>
        all([output.outputs[index]!], inner),
      );
      return all(output.kind === "first" ? [output.otherwise] : []);
    case "items":
      use(rows, [output.column]);
      return all([output.output], UNKNOWN_ROWS);
    case "summary":
      return all([output.output], traceSummary(tracing, output.summary, rows));
    case "groups": {
      const groups = traceSummary(tracing, output.summary, rows);
      traceFilter(tracing, output.having, groups);
      for (const term of output.order) traceTerm(tracing, term, groups);
      return all([output.output], groups);
    }
    case "hole": {
      // Another statement goes on from the row at hand.
      const hole = tracing.holes[output.id]!;
      if (hole.kind === "row") traceFilter(tracing, hole.filter, rows);
      return all(hole.kind === "row" ? [output.payload, hole.output] : [output.payload]);
    }
    default:
      output satisfies never;
  }
}

function traceTerm(tracing: PlanTracing, term: Term, rows: RowsAtHand): void {
  switch (term.kind) {
    case "column":
      return use(rows, [term.column]);
    case "related":
      return traceTerm(tracing, term.term, traceSource(tracing, term.source, rows));
    case "summary":
      return void traceSummary(tracing, term.summary, rows);
    case "period":
      return traceTerm(tracing, term.term, rows);
    case "text":
      return traceOutput({ ...tracing, inTerm: true }, term.output, rows);
    case "truth":
      return void traceFilter(tracing, term.filter, rows);
    // A rank is made from the row's own searched columns, which its source has counted.
    case "rank":
    case "distance":
    case "null":
      return;
    default:
      term satisfies never;
  }
}

/** Gives the groups, whose keys are those of the rows where they are grouped by columns. */
function traceSummary(tracing: PlanTracing, summary: Summary, outer: RowsAtHand): RowsAtHand {
  const sources = traceSources(tracing, summary.rows, outer);
  for (const { of } of [...summary.keys, ...summary.measures])
    of.forEach((term, index) => traceTerm(tracing, term, sources[index]!));

  function keys(columns: readonly Column[]): ReturnType<RowsAtHand["keys"]> {
    const terms = columns.map((column) => summary.keys.find(({ as }) => as === column)?.of[0]);
    const grouped = terms.flatMap((term) => (term && ownColumn(term)) ?? []);
    return sources.length === 1 && grouped.length === columns.length ? sources[0]!.keys(grouped) : undefined;
  }
  return { keys };
}

/** Gives the rows that are kept of each source. */
function traceSources(tracing: PlanTracing, rows: Rows, outer: RowsAtHand): RowsAtHand[] {
  const { sources, limit } = rows satisfies Only<
    Rows,
    "sources" | "directions" | "limit" | "offset" | "last"
  >;
  return sources.map((source) => {
    const matching = traceSource(tracing, source, outer);
    for (const term of source.order) traceTerm(tracing, term, matching);
    if (!limit || sources.length > 1 || source.join) return matching;

    narrow(matching.scan, upToLastRow(tracing, rows, limit));
    return { ...matching, keys: (columns) => tracing.lookups.inPage(rows, columns) };
  });
}

function traceSource(tracing: PlanTracing, source: Source, outer: RowsAtHand): RowsAtHand & { scan: Scan } {
  // Leaving out a second tie, a search or the runs leaves more rows, never fewer.
  const { type, filter, join, outerJoin, search, runs } = source satisfies Only<
    Source,
    "type" | "filter" | "order" | "join" | "outerJoin" | "search" | "runs"
  >;
  const rows = join
    ? traceOutward(tracing, { type, filter, join }, outer)
    : traceRows(tracing, { table: type.table, type }, filter);
  const searched = search ? type.searched.map(({ column }) => column) : [];
  use(rows, [...searched, ...(outerJoin?.inner ?? [])]);
  for (const run of runs ?? []) traceFilter(tracing, run, rows);
  return rows;
}

/** A row that sorts after the last row of a full page, before a write and after it, cannot change the page. */
function upToLastRow({ lookups }: Tracing, rows: Rows, limit: Operand<number>): Operand<Region> {
  const { sources, directions, offset } = rows;
  const [term] = sources[0]!.order;
  const column = term && ownColumn(term);
  if (!column) return EVERY_ROW;

  const place: Operand<number> = (bindings) => Math.max((offset?.(bindings) ?? 0) + limit(bindings) - 1, 0);
  const lastRow = lookups.inPage({ sources, directions, limit: () => 1, offset: place }, [column]);
  const end = DIRECTIONS[directions[0]!].ascending ? "high" : "low";
  return (bindings) => {
    const [value] = lastRow?.(bindings)?.[0] ?? [];
    if (value === undefined) return true;
    return union([rangeRegion(column, end, value), term.nullable && valuesRegion(column, [null])]);
  };
}
