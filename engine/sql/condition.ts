import type { Column } from "../../schema/model.ts";
import type { Operand } from "../plan/bindings.ts";
import { ALWAYS } from "../plan/logic.ts";
import type { Comparison, Filter, Join } from "../plan/plan.ts";
import { seeks } from "./adopted.ts";
import { reachOf } from "./filter-reach.ts";
import type { Scope } from "./scope.ts";
import { block, joined, lines, newline, sql, trusted, tuple, type Sql } from "./sql.ts";
import { walkBack, walkFrom } from "./walk.ts";
import { comparableAs, isCaseless } from "./canonical.ts";
import { latestLife } from "./latest-life.ts";

type Related = Extract<Filter, { kind: "related" }>;

/**
 * How relation filters are answered. A probe looks up each outer row's partners, which suits few rows and few
 * hops. A set finds all matching partners once, so its cost is linear in the depth. Deep sets are chained as
 * named tables, since databases refuse subqueries nested that deep.
 */
export type Strategy = "probe" | "set" | { readonly chain: Sql[] };

const MAX_NESTED_HOPS = 4;
const MAX_FLAT_TERMS = 16;

export const COMPARISONS: Record<Comparison, Sql> = {
  eq: sql`=`,
  gt: sql`>`,
  gte: sql`>=`,
  lt: sql`<`,
  lte: sql`<=`,
};

/** True for the rows that match. For the others it is false or null, so it is negated by `is not true`. */
export function condition(filter: Filter, scope: Scope, strategy: Strategy): Sql {
  const { dialect } = scope;
  switch (filter.kind) {
    case "constant":
      return filter.value ? sql`true` : sql`false`;
    case "and":
    case "or": {
      const terms = filter.filters.map((part) => condition(part, scope, strategy));
      const all = balanced(terms, filter.kind === "and" ? sql` and ` : sql` or `);
      // Thousands of terms, tested on each row of a large table, would otherwise run for hours.
      return terms.length > MAX_FLAT_TERMS && dialect.inTime ? sql`(${dialect.inTime} and ${all})` : all;
    }
    case "not":
      if (filter.filter.kind === "null") return sql`${scope.term(filter.filter.term)} is not null`;
      return sql`(${condition(filter.filter, scope, strategy)}) is not true`;
    case "null":
      return sql`${scope.term(filter.term)} is null`;
    case "test":
      return test(filter, scope);
    case "list":
      return dialect.testList(
        scope.column(filter.column),
        filter.test,
        filter.operand,
        filter.storage,
        filter.column.form,
      );
    case "json":
      return dialect.testJson(scope.column(filter.column), filter.path, filter.test, filter.operand);
    case "among": {
      const storages = filter.columns.map(({ storage }) => storage);
      const values = joined(storages.map((_, index) => trusted(`v${index}`)));
      const tuples = dialect.tuples(filter.tuples, storages, filter.columns);
      const among = sql`${tuple(scope.columns(filter.columns))} in (select ${values} from ${tuples} as given)`;
      return indexedAmong(among, scope, filter.columns[0]!, tuples);
    }
    case "related":
      return related(filter, scope, strategy);
    case "item": {
      const item = scope.inner("item");
      const items = dialect.items(scope.column(filter.column));
      return sql`exists (select 1 from ${items} as ${item.alias} where ${condition(filter.filter, item, "probe")})`;
    }
    case "anyCase": {
      const { index, operands, prefix = false } = filter;
      const values = operands.map((operand, at) => dialect.operand(operand, index.columns[at]!.storage));
      return dialect.own?.anyCase?.(scope.alias, index, values, prefix) ?? sql`true`;
    }
    case "latestLife":
      return latestLife(filter.revisions, scope);
    case "expression":
      return sql`(${dialect.expression?.(filter.sql) ?? trusted(filter.sql)})`;
  }
}

/** Ties the rows of `inner` to the row of `outer`. */
export function joinCondition(
  { outer: outerColumns, inner: innerColumns, link }: Join,
  outer: Scope,
  inner: Scope,
): Sql {
  const [own, theirs] = [tuple(outer.columns(outerColumns)), tuple(inner.columns(innerColumns))];
  const indexed = seeks(inner, link ? [] : innerColumns, outer.columns(outerColumns));
  if (!link) return joined([...indexed, sql`${theirs} = ${own}`], sql` and `);

  const pair = inner.inner("link");
  const linked = lines(
    sql`select ${joined(pair.columns(link.far))} from ${pair.dialect.table(link.table)} as ${pair.alias}`,
    where([sql`${tuple(pair.columns(link.near))} = ${own}`, ...conditions(link.filter, pair, "probe")]),
  );
  return sql`${theirs} in ${block(linked)}`;
}

export function conditions(filter: Filter, scope: Scope, strategy: Strategy): Sql[] {
  return filter === ALWAYS ? [] : [condition(filter, scope, strategy)];
}

export function where(all: readonly Sql[]): Sql | undefined {
  return all.length > 0 ? sql`where ${joined(all, sql` and `)}` : undefined;
}

function test({ term, test, operand, ignoreCase }: Extract<Filter, { kind: "test" }>, scope: Scope): Sql {
  const { dialect } = scope;
  if (dialect.equals && test === "eq" && !ignoreCase && term.kind === "column" && !isCaseless(dialect, term))
    return dialect.equals(scope.term(term), term.column, operand);

  const form = (value: Sql): Sql =>
    ignoreCase ? dialect.comparable(dialect.folded(value), term.storage) : comparableAs(dialect, value, term);
  const value = form(scope.term(term));

  if (test === "in") {
    const values = dialect.values(operand as Operand<unknown[]>, term.storage);
    const among = sql`${value} in (select ${form(sql`v0`)} from ${values} as given)`;
    return term.kind === "column" && !ignoreCase ? indexedAmong(among, scope, term.column, values) : among;
  }
  const other = form(dialect.operand(operand, term.storage));
  if (term.storage === "blob" && (test === "startsWith" || test === "endsWith")) {
    const start = test === "startsWith" ? sql`1` : sql`length(${value}) - length(${other}) + 1`;
    return sql`(length(${other}) = 0 or substr(${value}, ${start}, length(${other})) = ${other})`;
  }
  if (test === "contains" || test === "startsWith" || test === "endsWith" || test === "like") {
    return dialect.testText(value, test, other);
  }
  const compared = sql`${value} ${COMPARISONS[test]} ${other}`;
  const seek =
    term.kind === "column" &&
    dialect.adopted?.seek?.(scope.alias, term.column, test, dialect.operand(operand, term.storage));
  return seek ? sql`(${seek} and ${compared})` : compared;
}

/** Adds to a test that a column holds the first value of some tuple what an adopted table's index needs to serve it. */
function indexedAmong(among: Sql, { dialect, alias }: Scope, column: Column, tuples: Sql): Sql {
  const seek = dialect.adopted?.seekAny?.(alias, column, sql`select v0 as value from ${tuples} as given`);
  return seek ? sql`(${seek} and ${among})` : among;
}

function related(filter: Related, scope: Scope, strategy: Strategy): Sql {
  const { hops, revisits } = reachOf(filter);
  // Walking from each of many rows would pass the same rows again and again.
  const cheap = filter.join.deep ? scope.few : !revisits;
  if (strategy === "probe" && hops <= MAX_NESTED_HOPS && cheap) return probe(filter, scope);

  const own = tuple(scope.columns(filter.join.outer));
  if (typeof strategy === "object") return sql`${own} in (select * from ${chained(filter, scope, strategy)})`;

  let partners: Sql;
  if (hops <= MAX_NESTED_HOPS) {
    partners = set(filter, scope, "set");
  } else {
    const chain: Sql[] = [];
    const last = chained(filter, scope, { chain });
    partners = lines(sql`with ${joined(chain, sql`,${newline}`)}`, sql`select * from ${last}`);
  }
  // With few outer rows, `is true` keeps the database from walking the whole set for each of them.
  return strategy === "probe"
    ? sql`(${own} in ${block(partners)}) is true`
    : sql`${own} in ${block(partners)}`;
}

function probe({ join, type, filter }: Related, outer: Scope): Sql {
  const inner = outer.inner(type.name);
  inner.few = outer.few && !join.fansOut && !join.deep;
  const walked =
    join.deep && walkFrom(outer, join, type, inner, (part, row) => conditions(part, row, "probe"));
  const partners = lines(
    sql`select 1 ${walked?.from ?? sql`from ${inner.dialect.table(type.table)} as ${inner.alias}`}`,
    where([walked?.condition ?? joinCondition(join, outer, inner), ...conditions(filter, inner, "probe")]),
  );
  const { inTime } = outer.dialect;
  if (!inTime) return sql`exists ${block(partners)}`;
  // SQLite turns a bare `exists` into a join, and a look-up by key then takes ten times as long.
  return join.fansOut
    ? sql`(${inTime} and exists ${block(partners)} is true)`
    : sql`exists ${block(partners)} is true`;
}

/** The values of the join's outer columns that have a matching partner. */
function set(filter: Related, outer: Scope, strategy: Strategy): Sql {
  const { join, type } = filter;
  const adjacent = oneHopSet(filter, outer, strategy);
  return join.deep
    ? walkBack(adjacent, outer, join, type, (part, row) => conditions(part, row, strategy))
    : adjacent;
}

function oneHopSet({ join, type, filter }: Related, outer: Scope, strategy: Strategy): Sql {
  const inner = outer.inner(type.name);
  const partners = lines(
    sql`select ${joined(inner.columns(join.inner))} from ${inner.dialect.table(type.table)} as ${inner.alias}`,
    where(conditions(filter, inner, strategy)),
  );
  if (!join.link) return partners;

  const pair = outer.inner("link");
  return lines(
    sql`select ${joined(pair.columns(join.link.near))} from ${pair.dialect.table(join.link.table)} as ${pair.alias}`,
    where([
      sql`${tuple(pair.columns(join.link.far))} in ${block(partners)}`,
      ...conditions(join.link.filter, pair, strategy),
    ]),
  );
}

function chained(filter: Related, scope: Scope, strategy: { chain: Sql[] }): Sql {
  const partners = set(filter, scope, strategy);
  const name = scope.statement.alias("_hop");
  strategy.chain.push(sql`${name} as materialized ${block(partners)}`);
  return name;
}

/** A flat list of terms is parsed as a tree as deep as it is long, and that depth is limited. */
function balanced(terms: readonly Sql[], operator: Sql): Sql {
  if (terms.length <= MAX_FLAT_TERMS) return sql`(${joined(terms, operator)})`;
  const half = terms.length >> 1;
  return sql`(${balanced(terms.slice(0, half), operator)}${operator}${balanced(terms.slice(half), operator)})`;
}
