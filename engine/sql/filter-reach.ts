import type { StoredType } from "../../schema/model.ts";
import { memoize } from "../base/memoize.ts";
import type { Filter } from "../plan/plan.ts";

/** How far a filter goes through relations, which decides the SQL that answers it. */
export interface Reach {
  readonly hops: number;
  readonly fansOut: boolean;
  /** Whether it fans out after paths have met, so that probing would visit the same rows again and again. */
  readonly revisits: boolean;
}

const NOWHERE: Reach = { hops: 0, fansOut: false, revisits: false };

export const reachOf: (filter: Filter) => Reach = memoize((filter: Filter): Reach => {
  switch (filter.kind) {
    case "and":
    case "or":
      return filter.filters.map(reachOf).reduce(widest);
    case "not":
    case "item":
      return reachOf(filter.filter);
    case "related": {
      const { join } = filter;
      const below = reachOf(filter.filter);
      return {
        hops: below.hops + 1,
        fansOut: join.fansOut || below.fansOut,
        revisits: below.revisits || (join.converges && below.fansOut),
      };
    }
    default:
      return NOWHERE;
  }
});

function widest(a: Reach, b: Reach): Reach {
  return {
    hops: Math.max(a.hops, b.hops),
    fansOut: a.fansOut || b.fansOut,
    revisits: a.revisits || b.revisits,
  };
}

/** Whether a filter names its rows by key or by a unique field, so that only a few are ever tested. */
export function pinsRows(filter: Filter, type: StoredType): boolean {
  const parts = filter.kind === "and" ? filter.filters : [filter];
  const pinned = parts.flatMap((part) => {
    if (part.kind === "among") return part.columns;
    return part.kind === "test" && part.test === "eq" && part.term.kind === "column"
      ? [part.term.column]
      : [];
  });
  return [type.key, ...type.uniques].some(({ columns }) =>
    columns.every((column) => pinned.includes(column)),
  );
}
