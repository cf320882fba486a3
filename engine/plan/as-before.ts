import type { Column, StoredType } from "../../schema/model.ts";
import type { RowKey } from "../api/keys.ts";
import type { Operand } from "./bindings.ts";
import { ALWAYS, and, NEVER, not, or } from "./logic.ts";
import type { Filter, Join, Source, Term } from "./plan.ts";
import type { Planning } from "./planning.ts";
import type { ReachedTable } from "./rule-reach.ts";
import { amongKeys } from "./by-key.ts";

/** What a mutation has done to the tables that rules reach. */
export interface RowsBefore {
  /** The keys of the rows that the operation has created. */
  created(table: string): readonly RowKey[];
  /** The keys of the rows that the root field has written, and the former values of those that had any. */
  changed(table: string): readonly RowKey[];
  former(table: string): readonly (readonly unknown[])[];
}

/** A table's name after one of these stands for its changed rows as they were, or for all of it as it was. */
export const FORMER_ROWS = "\0former ";
export const FORMER_TABLE = "\0whole ";

/** A column of such a table, which holds its values in their usual form, however the real table keeps them. */
export type FormerColumn = Column & { readonly former?: true };

type Hop = { readonly join: Join; readonly type: StoredType; readonly filter: Filter };
type Own = (column: Column) => Column;

const stored: Own = (column) => column;
const former: Own = (column): FormerColumn => ({ ...column, former: true });
const related = (hop: Hop): Filter => (hop.filter === NEVER ? NEVER : { ...hop, kind: "related" });

/**
 * A rule, such that no write can supply its own authority. The judged row, and the rows that the operation has
 * created, are seen as they are. Once the path reaches any other row, that row and all beyond it are seen as they
 * were before the root field: each hop then goes to the unchanged rows, or to the former values of the changed ones.
 */
export function asBefore(
  planning: Planning,
  rule: Filter,
  tables: ReadonlyMap<string, ReachedTable>,
  before: Operand<RowsBefore>,
): Filter {
  const has = (part: keyof RowsBefore, table: string): boolean =>
    planning.assume((bindings) => before(bindings)[part](table).length > 0);
  const among = (part: "created" | "changed", table: string): Filter =>
    has(part, table) ? amongKeys(tables.get(table)!.key, (bindings) => before(bindings)[part](table)) : NEVER;

  const present = (filter: Filter): Filter =>
    rewrite(filter, stored, (hop) => [presentHop(hop)], presentPath);
  const past = (filter: Filter, own: Own): Filter => rewrite(filter, own, pastHops);

  function presentHop(hop: Hop, ofOldRows = hop.filter): Hop {
    if (hop.join.deep) return pastHops(hop)[0]!;
    const { type, filter } = hop;
    const isNew = among("created", type.table);
    const was = or([
      and([not(among("changed", type.table)), past(ofOldRows, stored)]),
      ...formerHops({ join: toItself(type), type, filter: ofOldRows }).map(related),
    ]);
    return { ...hop, filter: or([and([isNew, present(filter)]), and([not(isNew), was])]) };
  }

  /** A deep path takes any number of hops through new rows, and then perhaps more through the past. */
  function presentPath(path: Hop): Filter {
    const {
      type,
      filter,
      join: { deep, ...join },
    } = path;
    const isNew = among("created", type.table);
    const step = related(
      presentHop({ join, type, filter }, or([filter, and([deep!.through, related(path)])])),
    );
    const through = and([isNew, deep!.through]);
    return or([step, related({ join: { ...join, deep: { through } }, type, filter: and([through, step]) })]);
  }

  function pastHops({ join, type, filter }: Hop): Hop[] {
    const { link, deep } = join;
    if (deep) {
      const whole = (table: string): string => (has("changed", table) ? FORMER_TABLE + table : table);
      const own = has("changed", type.table) ? former : stored;
      const walk = { ...join, link: link && { ...link, table: whole(link.table) } };
      return [{ join: walk, type: { ...type, table: whole(type.table) }, filter: past(filter, own) }];
    }
    const joins = [
      link
        ? { ...join, link: { ...link, filter: and([link.filter, not(among("changed", link.table))]) } }
        : join,
    ];
    if (link && has("former", link.table)) {
      const [near, far] = [link.near.map(former), link.far.map(former)];
      joins.push({
        ...join,
        link: { table: FORMER_ROWS + link.table, near, far, filter: past(link.filter, former) },
      });
    }
    const unchanged = and([not(among("changed", type.table)), past(filter, stored)]);
    return joins.flatMap((each) => [
      { join: each, type, filter: unchanged },
      ...formerHops({ join: each, type, filter }),
    ]);
  }

  function formerHops({ join, type, filter }: Hop): Hop[] {
    if (!has("former", type.table)) return [];
    const rows = { ...type, table: FORMER_ROWS + type.table };
    return [{ join: { ...join, inner: join.inner.map(former) }, type: rows, filter: past(filter, former) }];
  }

  return present(rule);
}

/** A rule that starts with a hop to the judged row, so that `asBefore` sees that row as it was too. */
export function wholly(type: StoredType, rule: Filter): Filter {
  return related({ join: toItself(type), type, filter: rule });
}

function toItself({ key }: StoredType): Join {
  const columns = key.locator ? [key.locator] : key.columns;
  return { outer: columns, inner: columns, fansOut: false, converges: false };
}

/** A filter with other columns for its own row, and other hops in the place of each that leaves it. */
function rewrite(filter: Filter, own: Own, hops: (hop: Hop) => Hop[], path?: (hop: Hop) => Filter): Filter {
  const leaving = ({ join, type, filter: inner }: Hop | Source): Hop => ({
    join: { ...join!, outer: join!.outer.map(own) },
    type,
    filter: inner,
  });
  function termOf(term: Term): Term {
    if (term.kind === "column") return { ...term, column: own(term.column) };
    if (term.kind !== "summary") return term;
    const { rows, keys, measures } = term.summary;
    const sources = rows.sources.flatMap((source) =>
      hops(leaving(source)).map((hop) => ({ ...source, ...hop })),
    );
    return { ...term, summary: { keys, measures, rows: { ...rows, sources } } };
  }

  switch (filter.kind) {
    case "and":
    case "or":
      return (filter.kind === "and" ? and : or)(filter.filters.map((part) => rewrite(part, own, hops, path)));
    case "not":
      return not(rewrite(filter.filter, own, hops, path));
    case "related":
      return path && filter.join.deep ? path(filter) : or(hops(leaving(filter)).map(related));
    case "anyCase":
      // No index holds the former values. The test that stands beside this one does without.
      return own === former ? ALWAYS : filter;
    case "item":
      return { ...filter, column: own(filter.column), filter: rewrite(filter.filter, stored, hops, path) };
    default:
      if ("term" in filter) return { ...filter, term: termOf(filter.term) };
      return "column" in filter ? { ...filter, column: own(filter.column) } : filter;
  }
}
