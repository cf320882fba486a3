import type { Direction, Storage } from "../../schema/model.ts";
import type { Operand } from "../plan/bindings.ts";
import { reversed } from "../plan/direction.ts";
import { ALWAYS } from "../plan/logic.ts";
import type { Filter, Rows, Source, Term } from "../plan/plan.ts";
import { conditions, joinCondition, where } from "./condition.ts";
import { pinsRows } from "./filter-reach.ts";
import type { Scope } from "./scope.ts";
import { block, identifier, joined, lines, sql, type Sql } from "./sql.ts";
import { seekFirst } from "./seek-first.ts";
import { walkFrom } from "./walk.ts";
import { comparableAs } from "./canonical.ts";

/** Expressions over some rows, and the clauses from `from` onward that give those rows in order. */
export interface Projection {
  readonly values: readonly Sql[];
  readonly from: Sql;
}

type Project = (scope: Scope, sourceIndex: number) => Sql[];

/** A source, or one of its runs, with what is selected from it. */
interface Part {
  readonly source: Source;
  readonly run: Filter;
  readonly select: (scope: Scope) => Sql[];
}

const DIRECTIONS: Record<Direction, readonly [plain: Sql, withNulls: Sql]> = {
  ASC: [sql`asc`, sql`asc nulls last`],
  DESC: [sql`desc`, sql`desc nulls first`],
  ASC_NULLS_FIRST: [sql`asc`, sql`asc nulls first`],
  DESC_NULLS_LAST: [sql`desc`, sql`desc nulls last`],
};

export function projection(rows: Rows, outer: Scope, many: boolean, project: Project): Projection {
  const [source, ...others] = rows.sources as [Source, ...Source[]];
  const scope = outer.inner(source.type.name, many);
  scope.few = hasFewRows(source, outer);

  if (others.length > 0) {
    let width = 0;
    const parts = rows.sources.map((each, index) => ({
      source: each,
      run: ALWAYS,
      select(inner: Scope): Sql[] {
        const values = project(inner, index);
        width = values.length;
        return values.map((value, at) => sql`${value} as ${identifier(`v${at}`)}`);
      },
    }));
    const union = ordered(rows, parts, outer, many, true);
    const values = Array.from({ length: width }, (_, at) => sql`${scope.alias}.${identifier(`v${at}`)}`);
    return { values, from: sql`from ${block(union)} as ${scope.alias}` };
  }

  // The values are computed outside the subquery, so only for the rows that it keeps.
  const values = project(scope, 0);
  if (rows.directions.length === 0 && !rows.limit && !rows.offset)
    return { values, from: fromSource(source, scope) };

  const select = (inner: Scope): Sql[] =>
    [...scope.columnsRead].map((name) => sql`${inner.alias}.${inner.dialect.name(name)}`);
  const parts = (source.runs ?? [ALWAYS]).map((run) => ({ source, run, select }));
  return {
    values,
    from: sql`from ${block(ordered(rows, parts, outer, many, scope.positionsRead))} as ${scope.alias}`,
  };
}

/** The `from` and `where` clauses of a source. */
export function fromSource(source: Source, scope: Scope, run: Filter = ALWAYS, seek?: Sql): Sql {
  const { type, join, outerJoin, filter } = source;
  const { dialect, outer } = scope;
  const search = source.search && dialect.search(type, scope.alias, source.search);
  scope.rank = search?.rank;

  scope.few = hasFewRows(source, outer!);
  const walked =
    join?.deep && walkFrom(outer!, join, type, scope, (part, row) => conditions(part, row, "probe"));
  scope.distance = walked?.distance;

  const strategy = join || pinsRows(filter, type) ? "probe" : "set";
  return lines(
    walked?.from ?? sql`from ${dialect.table(type.table)} as ${scope.alias}`,
    where([
      ...(join ? [walked?.condition ?? joinCondition(join, outer!, scope)] : []),
      ...(outerJoin ? [joinCondition(outerJoin, outer!.outer!, scope)] : []),
      ...(search ? [search.condition] : []),
      ...conditions(filter, scope, strategy),
      ...conditions(run, scope, strategy),
      ...(seek ? [seek] : []),
    ]),
  );
}

function hasFewRows({ type, join, filter }: Source, outer: Scope): boolean {
  return outer.few && (join ? !join.fansOut && !join.deep : pinsRows(filter, type));
}

export function orderBy(
  values: readonly Sql[],
  terms: readonly Pick<Term, "nullable">[],
  directions: readonly Direction[],
): Sql | undefined {
  const sorts = values.map(
    (value, index) => sql`${value} ${DIRECTIONS[directions[index]!][terms[index]!.nullable ? 1 : 0]}`,
  );
  return sorts.length > 0 ? sql`order by ${joined(sorts)}` : undefined;
}

/** The column in which a subquery passes on the value of its nth order term. */
export function position(index: number): Sql {
  return identifier(`#${index}`);
}

function ordered(
  rows: Rows,
  parts: readonly Part[],
  outer: Scope,
  many: boolean,
  positionsRead: boolean,
): Sql {
  const { dialect } = outer;
  const backward = rows.last !== undefined && rows.limit === undefined;
  const directions = backward ? rows.directions.map(reversed) : rows.directions;
  const limit = backward ? rows.last : rows.limit;
  const withPositions = positionsRead || parts.length > 1 || rows.last !== undefined;

  function selectPart(
    { source, run, select }: Part,
    partLimit?: Operand<number>,
    offset?: Operand<number>,
  ): Sql {
    const scope = outer.inner(source.type.name, many);
    const count: Operand<number> | undefined =
      partLimit && ((bindings) => partLimit(bindings) + (offset?.(bindings) ?? 0));
    const from = fromSource(
      source,
      scope,
      run,
      count && seekFirst(source, run, scope, directions[0]!, count),
    );
    const positions = withPositions
      ? source.order.map((term, index) => sql`${scope.term(term)} as ${position(index)}`)
      : [];
    const selected = [...select(scope), ...positions];
    return lines(
      sql`select ${selected.length > 0 ? joined(selected) : sql`1`}`,
      from,
      orderBy(
        source.order.map((term) => scope.comparable(term)),
        source.order,
        directions,
      ),
      (partLimit ?? offset) && dialect.slice(partLimit, offset),
    );
  }

  const terms = sharedTerms(rows);
  function reorder(
    inner: Sql,
    order: readonly Direction[],
    count?: Operand<number>,
    offset?: Operand<number>,
  ): Sql {
    return lines(
      sql`select * from ${block(inner)} as ${outer.statement.alias("rows")}`,
      orderBy(
        rows.sources[0]!.order.map((term, index) => comparableAs(dialect, position(index), term)),
        terms,
        order,
      ),
      (count ?? offset) && dialect.slice(count, offset),
    );
  }

  let result: Sql;
  if (parts.length === 1) {
    result = selectPart(parts[0]!, limit, rows.offset);
  } else {
    const enough: Operand<number> | undefined =
      limit && ((bindings) => limit(bindings) + (rows.offset?.(bindings) ?? 0));
    const selects = parts.map(
      (part) => sql`select * from ${block(selectPart(part, enough))} as ${outer.statement.alias("part")}`,
    );
    result = reorder(joined(selects, sql` union all `), directions, limit, rows.offset);
  }
  if (!rows.last) return result;
  return reorder(backward ? result : reorder(result, directions.map(reversed), rows.last), rows.directions);
}

function sharedTerms({ sources }: Rows): { storage: Storage; nullable: boolean }[] {
  return sources[0]!.order.map(({ storage }, index) => ({
    storage,
    nullable: sources.some(({ order }) => order[index]!.nullable),
  }));
}
