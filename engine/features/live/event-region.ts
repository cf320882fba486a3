import type { Column, StoredType } from "../../../schema/model.ts";
import { idOf, idsOf } from "../../base/id-of.ts";
import type { Bindings } from "../../plan/bindings.ts";
import { ALWAYS } from "../../plan/logic.ts";
import { NULL, valueOf } from "../../plan/outputs.ts";
import type { Filter, Join, Output } from "../../plan/plan.ts";
import { MAX_KEYS } from "./read-set/key-lookups.ts";
import { intersection, union, type Region } from "./read-set/region.ts";
import { testRegion } from "./read-set/scan.ts";
import { ownColumn } from "./read-set/selectivity.ts";

// Events are made inside the writer's transaction, where keys that were looked up earlier may be out of date. So
// the search starts at the changed row. Under the rule `project: { members: { user: me } }`, one statement lists the
// users that a task leads to, and the subscribers are indexed by that path as if it were a column.

const MAX_HOPS = 4;

interface Hop {
  readonly join: Join;
  readonly type: StoredType;
}

/** By name, the outputs that give a row's values at the end of each path. */
export type Paths = Map<string, Output>;

/** Holds the rows that may match a subscriber's filter. The paths that it names are added to `paths`. */
export function eventRegion(
  filter: Filter,
  bindings: Bindings,
  paths: Paths,
  hops: readonly Hop[] = [],
): Region {
  if (filter.kind === "and" || filter.kind === "or") {
    const parts = filter.filters.map((part) => eventRegion(part, bindings, paths, hops));
    return filter.kind === "and" ? intersection(parts) : union(parts);
  }
  if (filter.kind === "related") {
    const further = [...hops, filter];
    return isFollowable(further) ? eventRegion(filter.filter, bindings, paths, further) : true;
  }
  if (filter.kind !== "test") return true;

  const region = testRegion(filter)(bindings);
  if (typeof region === "boolean") return region;
  // Beyond a relation, the two ends of a range may be met by different rows.
  if (region.kind !== "values" && (region.kind !== "range" || hops.length > 0)) return true;
  const column = ownColumn(filter.term)!;
  const name = hops.map(({ join }) => nameOf(join)).join() + idOf(column);
  paths.set(name, pathOutput(hops, column));
  return { ...region, column: name };
}

function isFollowable(hops: readonly Hop[]): boolean {
  const isPlain = ({ join }: Hop): boolean => !join.deep && join.outer.every(({ path }) => !path?.length);
  return (
    hops.length <= MAX_HOPS && hops.every(isPlain) && hops.filter(({ join }) => join.fansOut).length <= 1
  );
}

function nameOf({ outer, inner, link }: Join): string {
  return idsOf([...outer, ...(link?.near ?? []), ...inner]);
}

/** One value, or where a hop fans out, a list. A list longer than `MAX_KEYS` has been cut short. */
function pathOutput([hop, ...further]: readonly Hop[], column: Column): Output {
  if (!hop) return valueOf(column);
  const join = { ...hop.join, link: hop.join.link && { ...hop.join.link, filter: ALWAYS } };
  const rows = { sources: [{ type: hop.type, filter: ALWAYS, order: [], join }], directions: [] };
  const outputs = [pathOutput(further, column)];
  if (!join.fansOut) return { kind: "first", rows, outputs, otherwise: NULL };
  return { kind: "list", rows: { ...rows, limit: () => MAX_KEYS + 1 }, outputs };
}
