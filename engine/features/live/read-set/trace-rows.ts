import type { StoredType } from "../../../../schema/model.ts";
import type { Operand } from "../../../plan/bindings.ts";
import { ALWAYS, and } from "../../../plan/logic.ts";
import type { Filter, Join, Term } from "../../../plan/plan.ts";
import type { Keyed, KeyLookups, Keys } from "./key-lookups.ts";
import { intersection, union, valuesRegion, type Region } from "./region.ts";
import {
  EVERY_ROW,
  keyed,
  keyedRegion,
  narrow,
  type Only,
  testRegion,
  UNKNOWN_ROWS,
  use,
  type RowsAtHand,
  type Scan,
} from "./scan.ts";
import { conjuncts, ownColumn, pinnedKeys, sameColumns, Selectivity, selectivityOf } from "./selectivity.ts";

// A relation is followed in one direction only, or two scans would each be narrowed by the other, and rows added
// to both at once would be missed. Take `readTask` under the rule `project: { members: { user: me } }`. Inward, my
// memberships give the projects, which narrow the tasks. For `getTask`, outward, the task narrows the projects.

type Related = Extract<Filter, { kind: "related" }>;

export interface Tracing {
  readonly scans: Scan[];
  readonly lookups: KeyLookups;
  /** Terms hold outputs, which hold filters. Passing this in keeps the imports one-way. */
  readonly term: (tracing: Tracing, term: Term, rows: RowsAtHand) => void;
}

interface Table {
  readonly table: string;
  readonly type?: StoredType | undefined;
}

/** The rows of a table that match a filter and, with `from`, hold one of some keys. */
export function traceRows(
  tracing: Tracing,
  { table, type }: Table,
  filter: Filter,
  from?: Keyed,
): Required<Pick<RowsAtHand, "scan" | "keys">> {
  const names = from?.columns.map(({ name }) => name);
  const scan: Scan = { table, columns: new Set(names), deciding: new Set(names), region: EVERY_ROW };
  tracing.scans.push(scan);
  const bar = from ? Selectivity.identity : selectivityOf(filter, type, false);

  /** The keys of the rows that pass `kept`, which must be only what has been traced by the time they are asked for. */
  function keysWhere(kept: Filter, worthwhile: boolean): RowsAtHand["keys"] {
    const found: Keyed[] = from ? [from] : [];
    return (columns) => {
      const known =
        pinnedKeys(filter, columns) ?? found.find((each) => sameColumns(each.columns, columns))?.keys;
      if (known || !worthwhile) return known;
      const few = bar === Selectivity.identity;
      const keys = tracing.lookups.matching(table, columns, { filter: kept, from, few });
      if (keys) found.push({ columns, keys });
      return keys;
    };
  }

  // The parts that need no keys of these rows choose the candidates, from which the others are followed outward.
  const first = conjuncts(filter).filter((part) => !leadsOutward(part, bar));
  const rest = conjuncts(filter).filter((part) => !first.includes(part));
  const narrows = from !== undefined || selectivityOf(and(first), type, true) > Selectivity.none;
  const candidates = { scan, keys: keysWhere(and(first), narrows) };
  const regions = [
    keyedRegion(from),
    ...first.map((part) => traceFilter(tracing, part, { scan, keys: UNKNOWN_ROWS.keys }, bar)),
    ...rest.map((part) => traceFilter(tracing, part, candidates, bar)),
  ];
  scan.region = (bindings) => intersection(regions.map((region) => region(bindings)));
  return rest.length === 0 && narrows
    ? candidates
    : { scan, keys: keysWhere(filter, narrows || filter !== ALWAYS) };
}

/** The rows that a join leads to from the rows at hand. */
export function traceOutward(
  tracing: Tracing,
  { type, filter, join }: Pick<Related, "type" | "filter" | "join">,
  outerRows: RowsAtHand,
): ReturnType<typeof traceRows> {
  const { outer, inner, link, deep } = join satisfies Only<
    Join,
    "outer" | "inner" | "link" | "deep" | "fansOut" | "converges"
  >;
  use(outerRows, outer);

  // A path may pass through any row of the table.
  if (deep) use(traceRows(tracing, { table: type.table, type }, deep.through), [...outer, ...inner]);
  let keys = deep ? undefined : outerRows.keys(outer);
  if (link) {
    const links = traceRows(tracing, link, link.filter, keyed(link.near, keys));
    use(links, [...link.near, ...link.far]);
    // Where the filter names the far rows, as a rule names its caller, links to others do not matter.
    const named = deep ? undefined : pinnedKeys(filter, inner);
    if (named) narrow(links.scan, keyedRegion(keyed(link.far, named)));
    keys = named ?? (keys && links.keys(link.far));
  }
  const rows = traceRows(tracing, { table: type.table, type }, filter, keyed(inner, keys));
  use(rows, inner);
  return rows;
}

/** The values of a join's outer columns that have a matching partner. */
function traceInward(tracing: Tracing, { type, filter, join }: Related): Keys | undefined {
  const partners = traceRows(tracing, { table: type.table, type }, filter);
  use(partners, join.inner);
  const keys = partners.keys(join.inner);
  if (!join.link) return keys;

  const { near, far } = join.link;
  const links = traceRows(tracing, join.link, join.link.filter, keyed(far, keys));
  use(links, [...near, ...far]);
  return keys && links.keys(near);
}

/**
 * Notes what a filter reads, and gives a region that holds the rows which match it. A relation is followed inward
 * if it is more selective than `bar`.
 */
export function traceFilter(
  tracing: Tracing,
  filter: Filter,
  rows: RowsAtHand,
  bar = Infinity,
): Operand<Region> {
  switch (filter.kind) {
    case "constant":
      return () => filter.value;
    case "and":
    case "or": {
      const parts = filter.filters.map((part) => traceFilter(tracing, part, rows, bar));
      const combine = filter.kind === "and" ? intersection : union;
      return (bindings) => combine(parts.map((part) => part(bindings)));
    }
    case "not":
      // A region may hold too many rows, so its complement would hold too few.
      traceFilter(tracing, filter.filter, rows);
      return EVERY_ROW;
    case "null": {
      tracing.term(tracing, filter.term, rows);
      const column = ownColumn(filter.term);
      const region = column ? valuesRegion(column, [null]) : true;
      return () => region;
    }
    case "test":
      tracing.term(tracing, filter.term, rows);
      return testRegion(filter);
    case "list":
    case "json":
      use(rows, [filter.column]);
      return EVERY_ROW;
    case "among":
      use(rows, filter.columns);
      return keyedRegion({ columns: filter.columns, keys: filter.tuples });
    case "related": {
      const { outer } = filter.join;
      use(rows, outer);
      if (leadsInward(filter, bar)) return keyedRegion(keyed(outer, traceInward(tracing, filter)));
      traceOutward(tracing, filter, rows);
      return keyedRegion(keyed(outer, pinnedKeys(filter, outer)));
    }
    case "item":
      use(rows, [filter.column]);
      traceFilter(tracing, filter.filter, UNKNOWN_ROWS);
      return EVERY_ROW;
    case "anyCase":
      use(rows, filter.index.columns);
      return EVERY_ROW;
    case "latestLife": {
      const { revisions } = filter;
      const { columns } = revisions.historyOf!.history!.reference;
      traceRows(tracing, revisions, ALWAYS, keyed(columns, rows.keys(columns))).scan.columns = undefined;
      use(rows, revisions.columns);
      return EVERY_ROW;
    }
    case "expression":
      if (rows.scan) rows.scan.columns = undefined;
      return EVERY_ROW;
  }
}

function leadsInward(filter: Related, bar: number): boolean {
  return !filter.join.deep && bar < Selectivity.identity && selectivityOf(filter, undefined, true) > bar;
}

/** A wrong `false` is sound, as such a part is then given no keys. */
function leadsOutward(filter: Filter, bar: number): boolean {
  if (filter.kind === "related") return !leadsInward(filter, bar);
  if (filter.kind === "latestLife") return true;
  if (filter.kind === "not") return leadsOutward(filter.filter, Infinity);
  if ("filters" in filter) return filter.filters.some((part) => leadsOutward(part, bar));
  return "term" in filter && filter.term.kind !== "column";
}
