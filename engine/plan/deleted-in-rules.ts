import type { StoredType } from "../../schema/model.ts";
import { memoize } from "../base/memoize.ts";
import { ALWAYS, and, columnTerm, isNull, not, or } from "./logic.ts";
import type { Filter, Join } from "./plan.ts";

const marks = new WeakSet<Filter>();

/** The rows that are not soft-deleted, as a rule meets them. `weighDeleted` decides where that test stays. */
export const liveInRule = memoize(({ deletedAt }: StoredType): Filter => {
  if (!deletedAt) return ALWAYS;
  const mark = isNull(columnTerm(deletedAt.column));
  marks.add(mark);
  return mark;
});

/**
 * Makes soft-deleted rows count against a caller, and never for them: a deleted membership grants nothing, and a
 * deleted folder still matches under a `not`. With `viaParents`, the judged row's to-one parents count even so.
 */
export function weighDeleted(filter: Filter, viaParents = false, grants = true): Filter {
  if (marks.has(filter)) return grants && !viaParents ? filter : ALWAYS;
  switch (filter.kind) {
    case "and":
    case "or":
      return (filter.kind === "and" ? and : or)(
        filter.filters.map((part) => weighDeleted(part, viaParents, grants)),
      );
    case "not":
      return not(weighDeleted(filter.filter, viaParents, !grants));
    case "item":
      return { ...filter, filter: weighDeleted(filter.filter, viaParents, grants) };
    case "related": {
      const isParent = !filter.join.link && filter.join.inner === filter.type.key.columns;
      return { ...filter, ...weighHop(filter, viaParents && isParent, grants) };
    }
    case "test": {
      const { term } = filter;
      if (term.kind !== "summary" || !term.summary.rows.sources.some(meetsDeleted)) return filter;
      // A count may be too low or too high, so it is tested both with the deleted rows and without them.
      const counts = [true, false].map((liveOnly): Filter => {
        const { rows, keys, measures } = term.summary;
        const sources = rows.sources.map((source) => ({
          ...source,
          ...weighHop({ ...source, join: source.join! }, false, liveOnly),
        }));
        return { ...filter, term: { ...term, summary: { keys, measures, rows: { ...rows, sources } } } };
      });
      return grants ? and(counts) : or(counts);
    }
    default:
      return filter;
  }
}

function meetsDeleted({ type, join }: { type: StoredType; join?: Join | undefined }): boolean {
  return type.deletedAt !== undefined || (join?.link !== undefined && marks.has(join.link.filter));
}

function weighHop(
  { join, filter }: { join: Join; filter: Filter },
  viaParents: boolean,
  grants: boolean,
): { join: Join; filter: Filter } {
  const weigh = (part: Filter): Filter => weighDeleted(part, viaParents, grants);
  const { link, deep } = join;
  return {
    join: {
      ...join,
      ...(link && { link: { ...link, filter: weigh(link.filter) } }),
      ...(deep && { deep: { ...deep, through: weigh(deep.through) } }),
    },
    filter: weigh(filter),
  };
}
